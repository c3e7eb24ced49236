"""``Study.write_skims``: a model's whole set of skims, with each distinct search done once."""

from __future__ import annotations

import os
import re
import time
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from transitnet.api.options import names_of, settings_in
from transitnet.api.prepared import Prepared, tell
from transitnet.errors import InputError, counted, percent
from transitnet.keywords import PathLike
from transitnet.model.ends import Ends
from transitnet.model.skim_set import NamedMatrix, WantedSkim
from transitnet.readers.inputs.skim_set import blaming, read_skim_set
from transitnet.results.result import Result, remarks
from transitnet.results.text import phases, table
from transitnet.routers.plan import Work, with_reach
from transitnet.routers.router import Router
from transitnet.writers.atomic import check_place, check_suffix, protecting
from transitnet.writers.skim.reach import Reach, reachable_cells
from transitnet.writers.skim.sets import Searched, write_set

_OF_TIMETABLES = ("date", "period", "method")
"""Options that play no part on a link network, so its skim serves every period."""
_FIGURES = re.compile(r"\b[\d,]+(?= )")
_STEPS = 100
"""Of progress, to each search."""


@dataclass(eq=False)
class _Search:
    """The skims of a set that have the same options."""

    study: Prepared
    file: object
    skims: list[WantedSkim] = field(default_factory=list)

    @property
    def matrices(self) -> list[NamedMatrix]:
        return [each for skim in self.skims for each in skim.matrices]

    def router(self, ends: Ends | None) -> Router:
        """Prepared, and known to have the matrices and the same places as the others."""
        with _blaming(self.skims[0], self.file):
            router = self.study.at_any_hour().router  # a model needs a ferry's matrices at night
            if ends is not None and _places(router.ends) != _places(ends):
                fix = "Give the zones once, for the whole set."
                raise InputError("the zones are not those of the first skim", fix=fix)
        for skim in self.skims:
            with _blaming(skim, self.file):
                router.chosen([each.matrix for each in skim.matrices])
        return router


def written_set(
    study: Prepared, sets: object, path: PathLike, unreachable: float | None, work: Work
) -> Result:
    """All that can be wrong with the set is found before the first search."""
    started, file = time.perf_counter(), sets if isinstance(sets, str | os.PathLike) else None
    check_suffix(path, (".omx",))
    wanted = read_skim_set(sets, unreachable)
    searches = _searches(study, wanted, file)
    record: dict[str, Any] = {"source": study.setup.source, **names_of({"sets": sets})}
    record |= {"parameters": study.setup.parameters.as_settings(), "searches": []}
    said = remarks((), _overridden(study, wanted))
    tell(**said)
    with protecting(each for search in searches for each in search.study.inputs(sets)):
        check_place(path)
        ends = _checked(searches)
        matrices = [each for skim in wanted for each in skim.matrices]
        searched = _searched(searches, ends, record, said, work)
        files = write_set(Path(path), ends, matrices, searched, record, work.threads)
    rows, columns = ends.shape
    record |= {"origins": rows, "destinations": columns, "matrices": [it.name for it in matrices]}
    seconds = {"load": study.snapshot.seconds, "total": time.perf_counter() - started}
    record |= {"output": path, "files": files, "seconds": seconds} | remarks(**said)
    return Result(record, _described(record))


def _blaming(skim: WantedSkim, file: object) -> AbstractContextManager[None]:
    period = "" if skim.period is None else f" for the period {skim.period!r}"
    return blaming(f"in the skim {skim.title}{period}", file, skim.row)


def _searches(study: Prepared, wanted: list[WantedSkim], file: object) -> list[_Search]:
    """A scenario is applied once, so that its studies share their walks and their service."""
    edited: dict[str, Prepared] = {}
    searches: dict[object, _Search] = {}
    for skim in wanted:
        with _blaming(skim, file):
            options = _merged(study, skim)
            scenario = {key: options.pop(key) for key in options.keys() & {"scenario"}}
            if (name := _key(scenario)) not in edited:
                edited[name] = study.replace(scenario)
            own = Prepared(study.snapshot, edited[name].replace(options).options)
        unused = () if own.setup.network.has_routes else _OF_TIMETABLES
        key = name, _key({key: it for key, it in options.items() if key not in unused})
        searches.setdefault(key, _Search(own, file)).skims.append(skim)
    return list(searches.values())


def _merged(study: Prepared, skim: WantedSkim) -> dict[str, object]:
    """Parameters add up from the study's through the layers. Any other option replaces."""
    options: dict[str, object] = {}
    settings = dict(study.options.set)
    for layer in skim.layers:
        options |= {key: it for key, it in layer.items() if key != "set"}
        for given in (layer[key] for key in ("params", "set") if key in layer):
            settings |= settings_in([given] if isinstance(given, str) else given)
    if not isinstance(options.get("params"), Path):  # a file stays, to be spared as an input
        options.pop("params", None)
    return options | {"set": settings}


def _key(options: Mapping[str, object]) -> str:
    """Equal for equal options. A data frame's text is cut short, so it is known by identity."""
    return repr(
        [(key, id(it) if hasattr(it, "columns") else it) for key, it in sorted(options.items())]
    )


def _overridden(study: Prepared, wanted: list[WantedSkim]) -> list[str]:
    """A scenario that gives way to another would otherwise go missing in silence."""
    lost = []
    for skim in wanted:
        named = {str(layer["scenario"]) for layer in skim.layers if "scenario" in layer}
        if len(named) + bool(study.options.scenario) > 1:
            lost += [each.name for each in skim.matrices]
    if not lost:
        return []
    some = counted(len(lost), "matrix", "has", "have", plural="matrices")
    return [
        f"{some} more than one scenario, such as {lost[0]!r}. Only the skim's own, or else its "
        "period's, is applied. To have both, build one on the other with `base`."
    ]


def _checked(searches: list[_Search]) -> Ends:
    """Prepare a search of each table and of each period, and let it go: some take much memory."""
    ends, seen = searches[0].router(None).ends, set[object]()
    for search in searches:
        routed = search.study.setup.network.has_routes
        parts = {part for it in search.skims for part in (it.table, (it.period, routed))}
        if parts - seen:
            search.router(ends)
            search.study = Prepared(search.study.snapshot, search.study.options)
        seen |= parts
    return ends


def _places(ends: Ends) -> tuple[list[str], list[str]]:
    return ends.origins.ids.tolist(), ends.destinations.ids.tolist()


def _searched(
    searches: list[_Search],
    ends: Ends,
    record: dict[str, Any],
    said: dict[str, list[str]],
    work: Work,
) -> Iterator[Searched]:
    """Run each search, add it to the record, and let go of it."""

    def say(notes: list[str], warnings: list[str]) -> None:
        """Of remarks that differ only in their figures, as by period, the first will do."""
        for kind, new in (("notes", notes), ("warnings", warnings)):
            for text in new:
                if _FIGURES.sub("", text) not in (_FIGURES.sub("", it) for it in said[kind]):
                    said[kind].append(text)
                    tell(**{"notes": (), "warnings": (), kind: [text]})

    def progress(done: int, steps: int) -> None:
        if work.progress:
            work.progress(_STEPS * len(record["searches"]) + _STEPS * done // steps, _STEPS * count)

    count = len(searches)
    while searches:
        search = searches.pop(0)
        matrices = search.matrices
        plan = search.router(ends).plan(with_reach([it.matrix for it in matrices]), work.threads)
        values = plan.compute(work=replace(work, progress=progress))
        reachable = reachable_cells(plan.names, values)
        unpriced = np.isnan(values[plan.names.index("fare")]) if "fare" in plan.names else None
        reach = Reach.of(reachable, unpriced, ends.own_column)
        say(list(plan.notes), [*plan.warnings, *_doubts(matrices, reach, ends)])
        record["searches"].append(
            _entry(plan.metadata, record["parameters"], matrices, reach, ends)
        )
        yield Searched(plan.names, values, reachable, matrices)
        del search, plan, values
    dates = sorted({each["date"] for each in record["searches"]} - {None})
    if len(dates) > 1:
        say([f"The skims are of different dates: {', '.join(dates)}. For one, give --date."], [])


def _doubts(matrices: list[NamedMatrix], reach: Reach, ends: Ends) -> Iterator[str]:
    if ends.pairs and not reach.reachable:
        yield f"No pair has a journey in {matrices[0].name!r}, or in the rest of its skim."
    for each in matrices:
        if each.matrix == "fare" and reach.unpriced:
            pairs = counted(reach.unpriced, "reachable pair")
            yield f"{each.name!r} is NaN for {pairs} that no rule prices. Set unpriced_fare."


def _entry(
    metadata: Mapping[str, Any],
    usual: Mapping[str, object],
    matrices: list[NamedMatrix],
    reach: Reach,
    ends: Ends,
) -> dict[str, object]:
    """One search, for the record. Its parameters are those that differ from the set's."""
    own = {name: it for name, it in metadata["parameters"].items() if usual.get(name) != it}
    made = {it.name: it.matrix + f" * {it.scale:g}" * (it.scale != 1) for it in matrices}
    share = reach.reachable / ends.pairs if ends.pairs else 1.0
    kept = {key: it for key, it in metadata.items() if key != "source"}
    return kept | {"parameters": own, "matrices": made, "reachable_share": share}


def _described(record: Mapping[str, Any]) -> list[str]:
    rows = [
        (
            next(iter(it["matrices"])),
            len(it["matrices"]),
            it["date"] or "",
            it["period"] or "",
            percent(it["reachable_share"]),
        )
        for it in record["searches"]
    ]
    heading = (
        f"Skimmed {counted(len(record['matrices']), 'matrix', plural='matrices')} of "
        f"{record['origins']:,} by {record['destinations']:,} places, "
        f"in {counted(len(rows), 'search', plural='searches')}:"
    )
    listed = table([("first matrix", "matrices", "date", "period", "reachable"), *rows])
    return [heading, *listed, f"  seconds: {phases(record['seconds'])}"]
