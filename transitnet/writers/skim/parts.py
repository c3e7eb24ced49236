"""``OUT.partial/``: a skim's finished blocks, kept on disk until the output is whole.

They turn blocks of columns into rows without holding the matrix, let workers on other machines
hand over their results, and are what an interrupted run resumes from.
"""

from __future__ import annotations

import json
import os
import re
import shutil
import sys
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from isal.isal_zlib import crc32

from transitnet.engine.blocks import BLOCK
from transitnet.errors import InputError, OutputError
from transitnet.model.arrays import Floats, fingerprint
from transitnet.model.version import __version__
from transitnet.routers.plan import HeldMatrices, SkimPlan
from transitnet.writers.record import record_text

CELL = np.dtype("<f4")
_CELLS_AT_ONCE = 250_000
"""A block is turned into rows a part at a time, so that it is never held twice."""
_LOCK, _MANIFEST = "lock", "run.json"
_OURS = re.compile(r"lock|run\.json|[0-9a-f]{32}\.\d+\.block|.*\.tmp")


@dataclass(frozen=True)
class Parts:
    """A file a block: its cells as ``(origins, matrices, destinations)``, then their CRC-32."""

    folder: Path
    key: str
    """The run's fingerprint. It is in each file's name, so no other run's block is ever read."""
    shape: tuple[int, int]
    matrices: int
    by_rows: bool

    @property
    def manifest(self) -> Path:
        """The file that says which run this is."""
        return self.folder / _MANIFEST

    def file(self, first: int) -> Path:
        """Where the block that starts at this centroid is kept."""
        return self.folder / f"{self.key}.{first}.block"

    def bytes_of(self, first: int) -> int:
        """The size of a block's cells."""
        cut, whole = self.shape if self.by_rows else self.shape[::-1]
        return min(BLOCK, cut - first) * whole * self.matrices * CELL.itemsize

    def save(self, first: int, values: Floats) -> None:
        """Keep a block, given as ``(matrices, origins, destinations)``."""
        unfinished, checksum = self.folder / f"{uuid.uuid4().hex}.tmp", 0
        step = _CELLS_AT_ONCE // values[:, 0].size + 1
        with unfinished.open("wb") as stream:
            for at in range(0, values.shape[1], step):
                rows = values[:, at : at + step].transpose(1, 0, 2)
                cells = np.ascontiguousarray(rows, dtype=CELL).data.cast("B")
                stream.write(cells)
                checksum = crc32(cells, checksum)
            stream.write(checksum.to_bytes(4, "little"))
        unfinished.replace(self.file(first))

    def is_whole(self, first: int) -> bool:
        """Whether a block is there, and came through a crash unharmed."""
        if not self.file(first).exists():
            return False
        held = memoryview(self.file(first).read_bytes())
        checksum = int.from_bytes(held[-4:], "little")
        return len(held) == self.bytes_of(first) + 4 and crc32(held[:-4]) == checksum

    def rows(self, origins: range) -> Floats:
        """``(matrices, origins, destinations)``, for a band of origins."""
        values = np.empty((self.matrices, len(origins), self.shape[1]), dtype=CELL)
        if self.by_rows:
            for at in range(0, len(origins), BLOCK):
                skipped = origins[at] % BLOCK
                self._read(origins[at] - skipped, skipped, values[:, at : at + BLOCK])
        else:
            for first in range(0, self.shape[1], BLOCK):
                self._read(first, origins.start, values[:, :, first : first + BLOCK])
        return values

    def _read(self, first: int, skipped_rows: int, out: Floats) -> None:
        matrices, rows, width = out.shape
        cells = np.empty((rows, matrices, width), dtype=CELL)
        with self.file(first).open("rb") as stream:
            stream.seek(skipped_rows * matrices * width * CELL.itemsize)
            if stream.readinto(cells.data.cast("B")) != cells.nbytes:
                raise OutputError(
                    "this block is cut short", file=stream.name, fix="Run again with --resume."
                )
        out[:] = cells.transpose(1, 0, 2)


@contextmanager
def claimed_parts(plan: SkimPlan, output: Path, *, resume: bool) -> Iterator[Parts]:
    """The folder for this output, locked against other runs. It goes once it holds no block.

    Without ``resume`` it starts empty.
    """
    folder = output.with_name(f"{output.name}.partial")
    if folder.exists() and not (
        folder.is_dir() and all(_OURS.fullmatch(each.name) for each in folder.iterdir())
    ):
        raise OutputError(
            f"{folder.name} is in the way: the run keeps its work there",
            file=output,
            fix="Move it, or choose another name.",
        )
    key = _fingerprint(plan)
    run = json.loads(record_text({**plan.metadata, "matrices": plan.names}))
    parts = Parts(folder, key, plan.ends.shape, len(plan.names), plan.engine.by_rows)
    with _locked(folder, output):
        try:
            if resume and any(folder.glob("*.block")):
                _check_same_run(parts, run)
                _remove(folder, "*.tmp")
            else:
                _remove(folder, "*.block", "*.tmp")
                parts.manifest.write_text(json.dumps({"key": key, "run": run}), encoding="ascii")
            yield parts
        finally:
            _remove(folder, "*.tmp")
            if not any(folder.glob("*.block")):
                _remove(folder, _MANIFEST, _LOCK)


def _fingerprint(plan: SkimPlan) -> str:
    engine: object = plan.engine
    if isinstance(engine, HeldMatrices):  # A digest would copy them whole, at twice their size.
        sums = [crc32(np.ascontiguousarray(matrix).data) for matrix in engine.values]
        engine = (engine.by_rows, sums)
    ids = plan.ids, plan.ends.destinations.ids
    return fingerprint(__version__, ids, plan.names, engine, plan.diagonal)


def discard(parts: Parts) -> None:
    """Delete the blocks."""
    _remove(parts.folder, "*.block")


def _remove(folder: Path, *patterns: str) -> None:
    for pattern in patterns:
        for path in folder.glob(pattern):
            with suppress(OSError):
                shutil.rmtree(path) if path.is_dir() else path.unlink()


def _check_same_run(parts: Parts, run: dict[str, object]) -> None:
    try:
        earlier = json.loads(parts.manifest.read_text(encoding="ascii"))
        key, before = earlier["key"], _settings(earlier["run"])
    except (OSError, ValueError, KeyError, TypeError):
        changes = ["its record is damaged"]
    else:
        now = _settings(run)
        changes = [
            f"{name} was {json.dumps(before.get(name))} and is {json.dumps(now.get(name))}"
            for name in before | now
            if before.get(name) != now.get(name)
        ]
        if not changes and key != parts.key:
            changes = ["the network or the zones have changed, or transitnet's version has"]
    if changes:
        raise InputError(
            f"the interrupted run cannot be resumed: {'; '.join(changes)}",
            file=parts.folder,
            fix="Repeat its command on the same network, or leave out --resume to start again.",
        )


def _settings(run: dict) -> dict[str, object]:
    """What decides the result, by name. A project may be renamed between two runs."""
    plain = {name: value for name, value in run.items() if name not in ("source", "parameters")}
    return plain | run.get("parameters", {})


@contextmanager
def _locked(folder: Path, output: Path) -> Iterator[None]:
    """The system frees the lock when the process ends, however it ends."""
    folder.mkdir(exist_ok=True)
    try:
        with (folder / _LOCK).open("ab") as stream:
            if not _take_lock(stream.fileno()):
                raise OutputError(
                    "another run is writing this output",
                    file=output,
                    fix="Wait for it, or choose another name.",
                )
            yield
    finally:
        with suppress(OSError):
            if sys.platform == "win32" and not (folder / _MANIFEST).exists():
                (folder / _LOCK).unlink()  # Windows could not while it was open.
            folder.rmdir()


def _take_lock(descriptor: int) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    except OSError:
        return True  # This network disk has no locks.
    return os.fstat(descriptor).st_nlink > 0
