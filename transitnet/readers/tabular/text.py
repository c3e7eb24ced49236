"""Bytes to text, in whatever encoding and with whatever line ends a file was saved."""

from __future__ import annotations

import codecs
import re
from collections.abc import Iterator

from transitnet.errors import InputError, LimitError
from transitnet.readers import limits
from transitnet.readers.report import Report
from transitnet.readers.tabular.files import File

BLOCK_BYTES = 8 * 2**20
_SAVE_AS_UTF8 = 'Save the file as UTF-8 (in Excel: "CSV UTF-8").'
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = {
    b"PK\x03\x04": "a zip file or a workbook",
    b"\xd0\xcf\x11\xe0": "an old Excel workbook, or one with a password",
    b"\x1f\x8b": "a gzip file",
    b"SQLite format 3": "a database",
    b"%PDF": "a PDF",
    b"\x89HDF": "an HDF5 or OMX file",
    b"PAR1": "a Parquet file",
}
_CODE_FENCE = re.compile(rb"^```\w*$", re.MULTILINE)
_OTHER_SCRIPTS = "cp1251 cp1253 cp1255 cp1256 cp874 cp932 gb18030 cp949 cp950"
_ENOUGH_BYTES = 100
"""Of non-ASCII text. With fewer, the code pages of other scripts are often confused."""
_UNDECODED = re.compile("[\udc80-\udcff]+")
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{4}|[\x81-\x83\x86-\x89\x8d\x8f\x90\x98\x9d]")
"""Western words have few accented letters in a row, and none of these bytes."""
_NON_ASCII_WORD = re.compile(rb"[\x80-\xff][\x40-\x7e\x80-\xff]*")


def utf8_blocks(file: File, report: Report) -> Iterator[bytes]:
    """The file as UTF-8 with ``\\n`` line ends, in blocks of whole lines."""
    rest, row = b"", 1
    for chunk in _narrow_chunks(file):
        rest += chunk
        if len(chunk) < BLOCK_BYTES // 4:
            continue
        end = _end_of_last_record(rest)
        if end:
            block, rest = _as_utf8(rest[:end], file, row, report), rest[end:]
            yield block
            row += block.count(b"\n")
        elif len(rest) > limits.MAX_LINE_BYTES:
            raise LimitError(
                f"the line is longer than {limits.MAX_LINE_BYTES // 2**20} MB",
                file=file.name,
                row=row,
                fix="Check that this is the right file.",
            )
    if rest := rest.rstrip(b"\x1a"):  # the end-of-file mark of DOS
        yield _as_utf8(rest, file, row, report).removesuffix(b"\n") + b"\n"


def read_text(file: File, report: Report) -> str:
    """A whole file."""
    return b"".join(utf8_blocks(file, report)).decode()


def _narrow_chunks(file: File) -> Iterator[bytes]:
    """The file's bytes without a byte-order mark, and with UTF-16 and UTF-32 made UTF-8."""
    with file.open() as stream:
        chunk = stream.read(BLOCK_BYTES)
        for signature, kind in _NOT_TEXT.items():
            if chunk.startswith(signature):
                raise InputError(
                    f"this is {kind}, not text",
                    file=file.name,
                    fix="Give it its proper suffix, or save it as CSV.",
                )
        wide = _wide_encoding(chunk)
        decoder = codecs.getincrementaldecoder(wide)() if wide else None
        chunk = chunk.removeprefix(codecs.BOM_UTF8)
        while chunk:
            following = stream.read(BLOCK_BYTES)
            try:
                yield decoder.decode(chunk, not following).encode() if decoder else chunk
            except UnicodeError as error:
                raise InputError(
                    f"the {wide} text is damaged", file=file.name, fix=_SAVE_AS_UTF8
                ) from error
            chunk = following


def _wide_encoding(start: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[0:16:2], start[1:16:2]
    if odd and not any(odd) and all(even):
        return "utf-16-le"
    return "utf-16-be" if odd and not any(even) and all(odd) else None


def _end_of_last_record(data: bytes) -> int:
    """After the last line end, or a slightly earlier one if that is inside quotes. 0 if none."""
    last = end = data.rfind(b"\n") + 1 or data.rfind(b"\r", 0, -1) + 1
    quotes = data.count(b'"', 0, end) if b'"' in data else 0
    for _ in range(1000):
        if quotes % 2 == 0:
            return end or last
        earlier = data.rfind(b"\n", 0, end - 1) + 1
        quotes -= data.count(b'"', earlier, end)
        end = earlier
    return last


def _as_utf8(block: bytes, file: File, row: int, report: Report) -> bytes:
    if b"\r" in block:
        block = block.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if b"`" in block:
        block = _CODE_FENCE.sub(b"", block)
    try:
        block.decode()
        return block
    except UnicodeDecodeError as error:
        row += block.count(b"\n", 0, error.start)
    decoded = _decode_code_page(block)
    if decoded is None:
        problem = "the text's encoding is not UTF-8, and its code page cannot be told"
        raise InputError(problem, file=file.name, row=row, fix=_SAVE_AS_UTF8)
    text, page = decoded
    count = sum(not line.isascii() for line in block.splitlines())
    report.note(file.name, "assumed", count, f"rows to be in the code page {page}, not UTF-8", row)
    return text.encode()


def _decode_code_page(data: bytes) -> tuple[str, str] | None:
    """The text and the Windows code page that it must be in, or None if that cannot be told."""
    text = data.decode(errors="surrogateescape")
    strays = "".join(_UNDECODED.findall(text)).encode(errors="surrogateescape")
    words = _NON_ASCII_WORD.findall(data)
    non_ascii = len(data) - len(data.decode("ascii", "ignore"))
    mostly_utf8 = non_ascii >= 5 * len(strays)
    if mostly_utf8 or 20 * sum(bool(_NOT_WESTERN.search(word)) for word in words) < len(words):
        return _UNDECODED.sub(_as_western, text), "cp1252"
    sample = b" ".join(list(dict.fromkeys(words))[:2000])
    if len(sample) < _ENOUGH_BYTES:
        return None
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_OTHER_SCRIPTS.split()).best()
    try:
        return (data.decode(best.encoding), best.encoding) if best else None
    except UnicodeDecodeError:
        return None


def _as_western(run: re.Match[str]) -> str:
    return run[0].encode(errors="surrogateescape").decode("cp1252", "replace")
