"""Input files, wherever they lie: on disk, in a zip file, or as the sheets of a workbook."""

from __future__ import annotations

import io
import lzma
import os
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, TYPE_CHECKING, TypeAlias, TypeGuard

from transitnet.errors import InputError, LimitError, UsageError, did_you_mean
from transitnet.readers import limits
from transitnet.readers.tabular.frames import frame_fields, parquet_fields
from transitnet.readers.tabular.workbook import sheets_as_csv

if TYPE_CHECKING:
    import pandas as pd
    import pyarrow as pa

PathLike = str | os.PathLike[str]
Input: TypeAlias = "PathLike | pd.DataFrame"
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm")
TEXT_SUFFIXES = (".csv", ".txt", ".tsv", ".tab")
GIS_SUFFIXES = (".gpkg", ".geojson", ".json", ".shp", ".fgb", ".gdb", ".gml", ".kml", ".sqlite")
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, UnicodeDecodeError)


@dataclass(frozen=True)
class File:
    """Bytes to read, and what a message calls them."""

    name: str
    open: Callable[[], AbstractContextManager[IO[bytes]]]
    fields: pa.Table | None = None
    """In place of bytes, the Arrow table of a source whose columns have types."""

    @classmethod
    def at(cls, path: PathLike) -> File:
        """A file on disk."""
        if existing(path).is_dir():
            raise InputError("this is a folder", file=path, fix="Name the file in it.")
        return cls(str(path), partial(_open_on_disk, Path(path)))

    @classmethod
    def holding(cls, name: str, content: bytes) -> File:
        """A file in memory."""
        return cls(name, partial(io.BytesIO, content))

    @classmethod
    def of_fields(cls, name: str, fields: pa.Table) -> File:
        """A data frame, a Parquet file or a GIS layer. Its bytes are only its headings."""
        return cls(name, partial(io.BytesIO, ",".join(fields.column_names).encode()), fields)

    def start(self) -> bytes:
        """Enough of the first bytes to tell a format by."""
        with self.open() as stream:
            return stream.read(1024)


@dataclass(frozen=True)
class Folder:
    """The tables of a folder, a zip file or a workbook, by lower-case name without suffix."""

    name: str
    tables: dict[str, list[File]]

    def __contains__(self, table: str) -> bool:
        return table in self.tables

    def get(self, table: str, suffix: str = ".csv") -> File | None:
        """The table, if it is there. Of several forms, the one with the usual ``suffix``."""
        files = self.tables.get(table, [])
        usual = [file for file in files if file.name.lower().endswith(suffix)] or files
        if len(usual) > 1:
            raise InputError(
                f"{' and '.join(file.name for file in usual)} are both the table {table}",
                fix="Keep one of them.",
            )
        return usual[0] if usual else None


def is_frame(source: object) -> TypeGuard[pd.DataFrame]:
    """Whether this is a DataFrame or a GeoDataFrame, told without importing pandas."""
    return hasattr(source, "columns") and hasattr(source, "iloc")


def existing(path: PathLike) -> Path:
    """The path, if there is something at it."""
    if not isinstance(path, str | os.PathLike):
        raise UsageError(f"a path or a data frame is needed here, not {type(path).__name__}")
    found = Path(path)
    beside: list[str] = []
    with suppress(OSError, ValueError):
        if found.exists():
            return found
        beside = [entry.name for entry in found.parent.iterdir()]
    if address := re.match(r"(?i)[a-z][a-z0-9+]+:/", str(path)):  # it may hold a password
        fix = "Download it first. A database's address goes where PROJECT does."
        raise InputError(f"a file is needed here, not a {address[0]}/ address", fix=fix)
    raise InputError(
        "there is no such file or folder",
        file=path,
        fix=f"{did_you_mean(found.name, beside)}Check the path.",
    )


def table_file(path: Input, sheet: str) -> File:
    """A data frame, a text or Parquet file, or a workbook's only sheet or the one so named."""
    if is_frame(path):
        return File.of_fields(f"the {sheet} data frame", frame_fields(path))
    if existing(path).suffix.lower() in (".parquet", ".pq"):
        return File.of_fields(str(path), parquet_fields(Path(path)))
    file = File.at(path)
    if Path(path).suffix.lower() not in WORKBOOK_SUFFIXES:
        return file
    sheets = open_folder(path).tables
    if sheet not in sheets and len(sheets) != 1:
        raise InputError(
            f"the workbook has {len(sheets)} sheets with values",
            file=path,
            fix=f"Name the one to read {sheet!r}.",
        )
    return (sheets.get(sheet) or next(iter(sheets.values())))[0]


def open_folder(path: PathLike) -> Folder:
    """List the tables in a folder, a zip file (at any depth) or a workbook."""
    place = existing(path)
    if place.is_dir():
        named = _on_disk(place)
    elif place.suffix.lower() in WORKBOOK_SUFFIXES:
        if sum(member.file_size for member in _members(File.at(place))) > limits.MAX_WORKBOOK_BYTES:
            raise LimitError(
                f"the workbook unpacks to more than {limits.MAX_WORKBOOK_BYTES // 2**30} GB",
                file=path,
                fix="Save its sheets as CSV files.",
            )
        named = [
            (title, File.holding(f"{path}, sheet {title}", content))
            for title, content in sheets_as_csv(place).items()
        ]
    else:
        named = _in_zip(File.at(place))
    tables: dict[str, list[File]] = {}
    for name, file in named:
        tables.setdefault(_table_name(name), []).append(file)
    return Folder(str(path), tables)


def folder_of(tables: Mapping[str, Input | None]) -> Folder:
    """Data frames or paths by the tables' names, as if they were the files of one folder."""
    named = {_table_name(str(name)): each for name, each in tables.items() if each is not None}
    return Folder("the tables", {name: [table_file(each, name)] for name, each in named.items()})


def zipped_names(path: Path) -> list[str]:
    """What a zip file holds."""
    return [member.filename for member in _members(File.at(path))]


def _table_name(name: str) -> str:
    """Without any suffix, for Windows hides the second one of ``stops.txt.txt``."""
    name = name.strip().lower()
    while name.endswith(TEXT_SUFFIXES + WORKBOOK_SUFFIXES):
        name = name.rpartition(".")[0]
    return name.strip().replace(" ", "_")


def _is_litter(name: str) -> bool:
    return name.startswith((".", "~$", "__MACOSX"))


def files_in(folder: Path) -> list[Path]:
    """Less hidden ones. A folder that holds only a folder stands for that."""
    entries = sorted(entry for entry in folder.iterdir() if not _is_litter(entry.name))
    if len(entries) == 1 and entries[0].is_dir() and not entries[0].is_symlink():
        return files_in(entries[0])
    return list(filter(Path.is_file, entries))


def _on_disk(folder: Path) -> list[tuple[str, File]]:
    named = []
    for entry in files_in(folder):
        if entry.suffix.lower() in TEXT_SUFFIXES:
            named.append((entry.name, File.at(entry)))
        elif entry.suffix.lower() in WORKBOOK_SUFFIXES:
            named.append((entry.name, File(str(entry), partial(_open_sheet, entry))))
    return named


def _open_sheet(path: Path) -> AbstractContextManager[IO[bytes]]:
    return table_file(path, _table_name(path.name)).open()


def _open_on_disk(path: Path) -> IO[bytes]:
    try:
        return path.open("rb")
    except OSError as error:
        raise InputError(
            f"the file cannot be opened ({error.strerror})",
            file=path,
            fix="Check its permissions, and close any program that holds it.",
        ) from error


def _members(zipped: File) -> list[zipfile.ZipInfo]:
    path = zipped.name
    try:
        with zipped.open() as stream, zipfile.ZipFile(stream) as archive:
            members = archive.infolist()
    except (*_ZIP_FAULTS, NotImplementedError, OSError, ValueError) as error:
        raise _damaged(path, error) from error
    for member in members:
        allowed = max(limits.SMALL_FILE_BYTES, member.compress_size * limits.MAX_PACKING_RATIO)
        if member.file_size > allowed:
            raise LimitError(
                f"{member.filename} unpacks to {member.file_size / 2**20:,.0f} MB, past the "
                f"limit of {limits.MAX_PACKING_RATIO} times its packed size",
                file=path,
                fix="If you trust the file, unzip it and import the folder.",
            )
    return members


def _in_zip(zipped: File, *, nested: bool = False) -> list[tuple[str, File]]:
    path = zipped.name
    by_folder: dict[PurePosixPath, list[tuple[str, File]]] = {}
    unpacked, zips = 0, []
    for member in _members(zipped):
        inner = PurePosixPath(member.filename.replace("\\", "/"))
        if any(map(_is_litter, inner.parts)):
            continue
        file = File(f"{path}/{inner}", partial(_open_member, zipped, member))
        if inner.suffix.lower() == ".zip" and member.file_size <= limits.MAX_INNER_ZIP_BYTES:
            zips.append(file)
        elif inner.suffix.lower() in TEXT_SUFFIXES:
            by_folder.setdefault(inner.parent, []).append((inner.name, file))
            unpacked += member.file_size
    if unpacked > limits.MAX_UNPACKED_BYTES:
        raise LimitError(
            f"the file unpacks to {unpacked / 2**30:,.0f} GB, past the limit of "
            f"{limits.MAX_UNPACKED_BYTES // 2**30} GB",
            file=path,
            fix="Import a part of it, such as one region.",
        )
    networks = [
        folder
        for folder, named in by_folder.items()
        if {_table_name(name) for name, _ in named} & {"stop_times", "stops", "links", "link"}
    ]
    zips = [] if networks or nested else zips
    several = [file.name.removeprefix(f"{path}/") for file in zips] or list(map(str, networks))
    if len(several) > 1 and PurePosixPath() not in networks:
        raise InputError(
            f"the zip file holds several networks: {', '.join(several)}",
            file=path,
            fix="Unzip it, and import those that you want.",
        )
    if zips:
        with zips[0].open() as stream:
            return _in_zip(File.holding(zips[0].name, stream.read()), nested=True)
    return by_folder.get(min(networks, default=PurePosixPath()), [])


@contextmanager
def _open_member(zipped: File, member: zipfile.ZipInfo) -> Iterator[IO[bytes]]:
    path = zipped.name
    if member.flag_bits & 1:
        raise InputError("the zip file has a password", file=path, fix="Unzip it first.")
    try:
        with zipped.open() as raw, zipfile.ZipFile(raw) as archive, archive.open(member) as stream:
            yield stream
    except (*_ZIP_FAULTS, NotImplementedError, OSError) as error:
        raise _damaged(path, error) from error


def _damaged(path: str, error: Exception) -> InputError:
    return InputError(
        f"the file cannot be unzipped ({error})",
        file=path,
        fix="It may be cut short or damaged: download or save it again.",
    )
