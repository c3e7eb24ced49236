"""Paths that GDAL takes as they are.

pyogrio reads a path as a URI, in which ``!roads.geojson`` is ``roads.geojson``, and offers no
way to escape one. So a file with such a name is read and written under a plain name elsewhere.
"""

from __future__ import annotations

import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_MISREAD = re.compile(r"[!;?{}\x00-\x1f\ud800-\udfff]|\.zip(?=[/\\])|^//|^/vsi", re.IGNORECASE)


@contextmanager
def plain_to_read(path: Path) -> Iterator[Path]:
    """A path for GDAL to read this file by, and those of the same stem beside it."""
    with _stand_in(path) as plain:
        if plain != path:
            for file in path.parent.iterdir():
                if file == path or file.name.startswith(f"{path.stem}.") and file.is_file():
                    _link(file, _renamed(file, path, plain))
        yield plain


@contextmanager
def plain_to_write(path: Path) -> Iterator[Path]:
    """A path for GDAL to write. What it makes there ends up at ``path``, and beside it."""
    with _stand_in(path) as plain:
        yield plain
        if plain != path:
            for file in list(plain.parent.iterdir()):
                shutil.move(file, _renamed(file, plain, path))


@contextmanager
def _stand_in(path: Path) -> Iterator[Path]:
    if not _MISREAD.search(str(path)):
        yield path
        return
    with tempfile.TemporaryDirectory(prefix="transitnet-") as folder:
        yield Path(folder, _MISREAD.sub("_", path.stem) + path.suffix)


def _renamed(file: Path, old: Path, new: Path) -> Path:
    return new.with_name(new.stem + file.name.removeprefix(old.stem))


def _link(file: Path, link: Path) -> None:
    try:
        link.symlink_to(file, file.is_dir())
    except OSError:  # Windows lets few users make links
        shutil.copytree(file, link) if file.is_dir() else shutil.copyfile(file, link)
