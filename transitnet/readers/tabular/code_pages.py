"""Text that is not UTF-8, and has no mark to say what it is."""

from __future__ import annotations

import re

_OTHER_SCRIPTS = "cp1251 cp1253 cp1255 cp1256 cp874 cp932 gb18030 cp949 cp950"
_ENOUGH_BYTES = 100
"""Of non-ASCII text. With fewer, the code pages of other scripts are often confused."""
_UNDECODED = re.compile("[\udc80-\udcff]+")
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{4}|[\x81-\x83\x86-\x89\x8d\x8f\x90\x98\x9d]")
"""Western words have few accented letters in a row, and none of these bytes."""
_NON_ASCII_WORD = re.compile(rb"[\x80-\xff][\x40-\x7e\x80-\xff]*")


def decode_code_page(data: bytes) -> tuple[str, str] | None:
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
    if best is None:
        return None
    try:
        return data.decode(best.encoding), best.encoding
    except UnicodeDecodeError:
        return None


def _as_western(run: re.Match[str]) -> str:
    return run[0].encode(errors="surrogateescape").decode("cp1252", "replace")
