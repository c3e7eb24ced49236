"""Compute a skim and write it, in memory that does not grow with the matrix.

Blocks are computed into ``OUT.partial/``. They are then read back as bands of rows, encoded in
parallel, and joined into a file that takes the output's name when it is whole.
"""

from __future__ import annotations

import math
import shutil
import time
import warnings
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from transitnet.engine.cluster import map_blocks, seen_by_workers
from transitnet.errors import LimitError, OutputError, TransitnetWarning, UsageError, counted
from transitnet.model.arrays import Floats, Ints
from transitnet.routers.plan import Progress, SkimPlan
from transitnet.writers import atomic
from transitnet.writers.atomic import Destination
from transitnet.writers.skim import omx
from transitnet.writers.skim.bands import Encoded, MatrixFormat, is_parquet_folder
from transitnet.writers.skim.parts import Parts, claimed_parts, discard
from transitnet.writers.skim.reach import Reach, reachable_cells

_SECONDS_WORTH_KEEPING = 10
"""A run that a full disk stops sooner than this gives its space back."""


@dataclass(eq=False, kw_only=True)
class Written(Reach):
    """What was written."""

    files: list[Path]
    """The output, then its companions."""
    seconds: dict[str, float]
    """``compute`` and ``write``."""
    pairs: int
    notes: tuple[str, ...] = ()


def check_output(path: Destination) -> None:
    """Refuse a bad suffix or folder before any work is done."""
    suffix = atomic.check_suffix(path, (".omx", ".csv", ".parquet"))
    atomic.check_place(path, over_folder=suffix == ".parquet" and is_parquet_folder(Path(path)))


def write_skim(
    plan: SkimPlan,
    path: Destination,
    *,
    matrices: Sequence[str] | None = None,
    unreachable: float | None = None,
    threads: int | None = None,
    scheduler: str | None = None,
    resume: bool = False,
    progress: Progress | None = None,
) -> Written:
    """Write the plan's matrices, or some of them, in the format that the suffix names.

    ``fare`` cannot tell an unreachable pair from an unpriced one, so a plan to write it alone
    should hold another matrix too.
    """
    check_output(path)
    path = Path(path)
    layout = _layout(plan, path, tuple(matrices or plan.names), unreachable, scheduler)
    started = time.perf_counter()
    with (
        atomic.explaining_failure(path),
        claimed_parts(plan, path.resolve(), resume=resume) as parts,
    ):
        missing = [first for first in plan.firsts if not (resume and parts.is_whole(first))]
        _check_space(path, sum(map(parts.bytes_of, missing)) + layout.likely_bytes())
        kept = len(plan.firsts) - len(missing)
        run = _Run(parts, threads, scheduler, progress, kept, len(plan.firsts) + len(layout.bands))
        try:
            with atomic.explaining_failure(path):
                run.compute(plan, missing)
                computed = time.perf_counter()
                files, reach = run.assemble(plan, layout)
        except OutputError:
            if not kept and time.perf_counter() - started < _SECONDS_WORTH_KEEPING:
                discard(parts)
            raise
        except KeyboardInterrupt:
            _say_what_is_kept(parts, plan)
            raise
        discard(parts)
        stale = omx.zone_table(path)
        if isinstance(layout, omx.Omx) and stale not in files and omx.is_zone_table(stale):
            atomic.remove_stale(stale)
    if resume:
        run.notes.append(
            f"Kept {kept:,} of {counted(len(plan.firsts), 'block')} from an earlier run."
        )
    seconds = {"compute": computed - started, "write": time.perf_counter() - computed}
    pairs, notes = plan.ends.pairs, tuple(run.notes)
    return Written(**vars(reach), files=files, seconds=seconds, pairs=pairs, notes=notes)


def _say_what_is_kept(parts: Parts, plan: SkimPlan) -> None:
    whole = [first for first in plan.firsts if parts.file(first).exists()]
    if whole:
        megabytes = sum(map(parts.bytes_of, whole)) / 1e6
        message = (
            f"Stopped with {len(whole):,} of {counted(len(plan.firsts), 'block')} done. They take "
            f"{megabytes:,.0f} MB in {parts.folder}. Run again with --resume to finish, "
            "or delete that folder."
        )
        warnings.warn(message, TransitnetWarning, stacklevel=2)


def _layout(
    plan: SkimPlan,
    path: Path,
    names: tuple[str, ...],
    unreachable: float | None,
    scheduler: str | None,
) -> MatrixFormat:
    metadata = {**plan.metadata, "matrices": list(names), "unreachable": None}
    if unreachable is not None and not math.isnan(unreachable):
        if float(np.finfo(np.float32).max) < abs(unreachable) < math.inf:
            raise UsageError(
                f"a cell cannot hold {unreachable:g}", fix="Give --unreachable 1e38 or less."
            )
        # JSON has no infinity.
        metadata["unreachable"] = unreachable if math.isfinite(unreachable) else str(unreachable)
    sides = plan.ids, None if plan.ends.square else plan.ends.destinations.ids
    if path.suffix.lower() == ".omx":
        omx.check_zone_table(path, plan.ids, plan.ends.destinations.ids)
        return omx.Omx(path, *sides, names, metadata)
    from transitnet.writers.skim import pairs  # Arrow is slow to load, and OMX does without it

    if path.suffix.lower() == ".csv":
        return pairs.Csv(path, *sides, names, metadata)
    kind = pairs.Parquet if scheduler is None else pairs.ParquetFolder
    return kind(path, *sides, names, metadata)


def _check_space(path: Path, needed: int) -> None:
    free = shutil.disk_usage(path.resolve().parent).free
    if needed > free:
        raise LimitError(
            f"this needs about {needed / 1e6:,.0f} MB of disk while it is written, "
            f"and {free / 1e6:,.0f} MB are free",
            file=path,
            fix="Free some space, write to another disk, or ask for fewer matrices or zones.",
        )


@dataclass
class _Run:
    """The two stages, and where they are done."""

    parts: Parts
    threads: int | None
    scheduler: str | None
    progress: Progress | None
    done: int
    steps: int
    shared_disk: bool = True
    notes: list[str] = field(default_factory=list)

    def compute(self, plan: SkimPlan, firsts: list[int]) -> None:
        if self.scheduler is not None and not seen_by_workers(self.parts.manifest, self.scheduler):
            self.shared_disk = False
            self.notes.append(
                "The workers do not see the output's folder, so this machine wrote all of it."
            )
        shared = (plan, self.parts if self.shared_disk else None)
        blocks = map_blocks(
            _compute_block, shared, firsts, threads=self.threads, scheduler=self.scheduler
        )
        with closing(blocks):
            for first, values in zip(firsts, blocks, strict=True):
                if values is not None:
                    self.parts.save(first, values)
                self._step()

    def assemble(self, plan: SkimPlan, layout: MatrixFormat[Encoded]) -> tuple[list[Path], Reach]:
        reach = Reach.none(self.parts.shape)

        def counted(results: Iterator[tuple[Encoded, Reach]]) -> Iterator[Encoded]:
            for origins, (encoded, counts) in zip(layout.bands, results, strict=True):
                reach.add(counts, origins)
                yield encoded
                self._step()

        with atomic.replacing(layout.path, within=self.parts.folder, over_folder=True) as made:
            staged = replace(layout, path=made)
            bands = map_blocks(
                _encode_band,
                (self.parts, plan.names, plan.ends.own_column, staged),
                layout.bands,
                threads=self.threads,
                scheduler=self.scheduler if self.shared_disk else None,
            )
            with closing(bands):
                companions = staged.join(counted(bands))
        return [layout.path, *(layout.path.with_name(each.name) for each in companions)], reach

    def _step(self) -> None:
        self.done += 1
        if self.progress:
            self.progress(self.done, self.steps)


def _compute_block(shared: tuple[SkimPlan, Parts | None], first: int) -> Floats | None:
    """Save a block, or hand it back from a worker that cannot."""
    plan, parts = shared
    values = plan.block(first).values
    if parts is None:
        return values
    parts.save(first, values)
    return None


def _encode_band(
    shared: tuple[Parts, tuple[str, ...], Ints, MatrixFormat[Encoded]], origins: range
) -> tuple[Encoded, Reach]:
    parts, held, own_column, layout = shared
    values = parts.rows(origins)
    reachable = reachable_cells(held, values)
    unpriced = np.isnan(values[held.index("fare")]) if "fare" in layout.names else None
    counts = Reach.of(reachable, unpriced, own_column[origins.start : origins.stop])
    if layout.names != held:
        values = values[[held.index(name) for name in layout.names]]
    if layout.metadata["unreachable"] is not None:
        np.copyto(values, np.float32(str(layout.metadata["unreachable"])), where=~reachable)
    return layout.encode(origins, values), counts
