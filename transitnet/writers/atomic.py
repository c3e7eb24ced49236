"""Outputs that appear whole or not at all, and never in place of an input."""

from __future__ import annotations

import errno
import os
import shutil
import tempfile
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from transitnet.errors import OutputError, UsageError
from transitnet.writers.inputs import belongs_to

Destination = str | os.PathLike[str]
_INPUTS: ContextVar[tuple[Path, ...]] = ContextVar("inputs", default=())
_ELSEWHERE = "Choose another name or folder."


@contextmanager
def protecting(paths: Iterable[object]) -> Iterator[None]:
    """Refuse, within the block, any output that would replace one of these inputs.

    That covers the files read with one (a Shapefile's parts) and the tables of a folder. What
    is not a path, such as None or a data frame, is passed over. Blocks may be nested.
    """
    inputs = (Path(each).absolute() for each in paths if isinstance(each, str | os.PathLike))
    token = _INPUTS.set((*_INPUTS.get(), *inputs))
    try:
        yield
    finally:
        _INPUTS.reset(token)


def remove_stale(path: Path) -> None:
    """Delete what is left of an earlier output, unless it is an input."""
    if not _is_input(path):
        path.unlink(missing_ok=True)


def _is_input(path: Path) -> bool:
    return any(belongs_to(path, source) for source in _INPUTS.get())


def check_suffix(path: Destination, suffixes: Collection[str]) -> str:
    """The output's suffix in lower case, if it is one of those given."""
    suffix = Path(path).suffix.lower()
    if suffix not in suffixes:
        raise UsageError(
            "the name does not end in a format that this can write",
            file=path,
            fix=f"End it in one of {', '.join(suffixes)}.",
        )
    return suffix


def check_place(path: Destination, *, over_folder: bool = False) -> None:
    """Refuse, before any work is done, an output that could not be put in place."""
    target = Path(path).resolve()
    with explaining_failure(path):
        if not target.parent.is_dir():
            raise OutputError(
                f"there is no folder {Path(path).parent}", file=path, fix="Create it first."
            )
        if _is_input(Path(path)):
            problem = "the output would replace an input of this run"
            raise OutputError(problem, file=path, fix="Choose another name.")
        if target.is_dir() and not over_folder and any(target.iterdir()):
            raise OutputError("this is a folder with files in it", file=path, fix=_ELSEWHERE)
        if target.exists() and not (target.is_file() or target.is_dir()):
            raise OutputError("this is not an ordinary file", file=path, fix=_ELSEWHERE)
    if not os.access(target.parent, os.W_OK | os.X_OK):
        raise OutputError("its folder cannot be written to", file=path, fix=_ELSEWHERE)


@contextmanager
def explaining_failure(path: Destination) -> Iterator[None]:
    """Turn the system's errors into ones that name the output and the fix."""
    try:
        yield
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno else str(error)
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            fix = "Free some space, or write to another disk."
        else:
            fix = "Close any program that has it open, or choose another name or folder."
        raise OutputError(f"cannot be written ({reason})", file=path, fix=fix) from error


@contextmanager
def replacing(
    path: Destination,
    *,
    within: Path | None = None,
    over_folder: bool = False,
    put: Callable[[Path, Path], None] | None = None,
) -> Iterator[Path]:
    """Yield a temporary path to write, and rename it to ``path`` if the block succeeds.

    The temporary path has the final name, in a folder of its own beside ``path`` (or
    ``within`` another on the same disk). Whatever else is written there, such as a Shapefile's
    companions, moves too. It may be made a folder. An older folder that holds files is
    replaced only with ``over_folder``. ``put`` takes the place of the rename.
    """
    check_place(path, over_folder=over_folder)
    named = Path(path).absolute()
    target = named.resolve()
    with explaining_failure(path):
        staging = Path(tempfile.mkdtemp(".tmp", ".transitnet-", within or target.parent))
        try:
            made = staging / (named.name or target.name)
            yield made
            for file in staging.rglob("*"):
                if file.is_file():
                    _flush(file)
            companions = sorted(set(staging.iterdir()) - {made})
            for companion in companions:
                check_place(Path(path).with_name(companion.name))
            for companion in companions:
                shutil.move(companion, named.with_name(companion.name))
            (put or _swap)(made, target)
        finally:
            shutil.rmtree(staging, ignore_errors=True)


def _flush(file: Path) -> None:
    """Some disks report that they are full only now."""
    with file.open("rb+") as stream:
        os.fsync(stream.fileno())


def _swap(made: Path, target: Path) -> None:
    if target.is_file() and made.is_file():
        shutil.copymode(target, made)
    elif target.exists():
        # One rename cannot put a folder in place of something else, or the reverse.
        aside = target.replace(made.with_name(f"older-{made.name}"))
        try:
            made.replace(target)
        except BaseException:
            if not target.exists():
                aside.replace(target)
            raise
        return
    made.replace(target)
