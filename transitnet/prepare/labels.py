"""The labels of the pattern scan, and the transfers between them.

Most stops have one alighting label and one boarding label. Where a transfer's terms depend on
the route or mode that was left, the stop has an alighting label for each. Where they depend on
what is boarded, the transfer leads to a boarding label of its own, whose options carry the
terms: the passenger still weighs all the stop's calls together.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from transitnet.model.arrays import Flags, Floats, Ints, expand_ranges, group_starts
from transitnet.model.kept import keep
from transitnet.model.scan import Options, Steps
from transitnet.model.transit import TransferRules
from transitnet.prepare.terms import Terms
from transitnet.prepare.walking.walks import Walks


@dataclass(frozen=True, eq=False)
class Labels:
    """Numbered as the patterns first call at their stops, so that a scan reads memory in order."""

    of_call: Ints
    """The label that a call alights to, or is an option of; -1 for none."""
    stop: Ints
    """By label."""
    route: Ints
    """By label: one of its routes."""
    same: Ints | None = None
    """As in ``Service``: the labels of one stop are also at those that are the same as it."""

    @classmethod
    def of(
        cls, calls: Ints, key: Ints, stop: Ints, route: Ints, same: Ints | None = None
    ) -> Labels:
        """A label for each different ``key`` of some calls. ``stop`` and ``route`` are of all."""
        _, first, label = np.unique(key, return_index=True, return_inverse=True)
        of_call = np.full(len(stop), -1, dtype=np.int32)
        of_call[calls] = np.argsort(np.argsort(first))[label]
        first = calls[np.sort(first)]
        return cls(of_call, stop[first], route[first], same)

    def at(self, stops: Ints) -> tuple[Ints, Ints]:
        """The labels at each of some stops: the stop's place, and the label."""
        own, stops = (each if self.same is None else self.same[each] for each in (self.stop, stops))
        starts = group_starts(own, int(max(stops.max(initial=0), own.max(initial=0))) + 1)
        which, member = expand_ranges(starts[stops], np.diff(starts)[stops])
        return which, np.argsort(own, kind="stable")[member]


class Stopping(NamedTuple):
    """Where a service calls, whatever its times and frequencies. The fields are its own."""

    stop: Ints
    call_route: Ints
    pickup: Flags
    drop_off: Flags
    same: Ints | None


@dataclass(frozen=True, eq=False)
class Structure:
    """All of a scan that no time, frequency or weight changes."""

    alight: Labels
    board: Labels
    """The plain ones: a label for each stop where anything can be boarded."""
    route: Ints
    """By call."""
    calls: Ints
    """The options of the plain labels, which ``starts`` delimits."""
    starts: Ints
    walks: Walks
    """By transfer, as are the next two."""
    source: Ints
    target: Ints
    rules: TransferRules
    ruled: dict[int, list[int]]
    """By transfer: the rules that name routes, strongest first."""


@keep(most=2)
def structure_of(
    walks: Walks, by_walk: dict[int, list[int]], rules: TransferRules, service: Stopping, kind: Ints
) -> Structure:
    """``kind``, by route, is the same for those whose passengers change on the same terms."""
    named = [walk for walk, own in by_walk.items() if (rules.from_route[own] >= 0).any()]
    calls, by_call = (
        np.flatnonzero(service.drop_off),
        (service.stop, service.call_route, service.same),
    )
    route, stop = service.call_route[calls], service.stop[calls]
    apart = np.where(np.isin(stop, walks.from_stop[named]), route, kind[route])
    alight = Labels.of(calls, stop.astype(np.int64) << 32 | apart, *by_call)
    calls = np.flatnonzero(service.pickup)
    stop = service.stop[calls]
    board = Labels.of(calls, stop if service.same is None else service.same[stop], *by_call)
    calls = calls[np.argsort(board.of_call[calls], kind="stable")]
    starts = group_starts(board.of_call[calls], len(board.stop))

    walk, source = replace(alight, same=None).at(walks.from_stop)
    which, target = board.at(walks.to_stop[walk])
    order = np.lexsort((target, source[which]))
    walk, source, target = walk[which][order], source[which][order], target[order]
    ruled = {at: by_walk[walk[at]] for at in np.flatnonzero(np.isin(walk, list(by_walk))).tolist()}
    return Structure(
        alight, board, service.call_route, calls, starts, walks[walk], source, target, rules, ruled
    )


@keep(most=1)
def weighed(structure: Structure, terms: Terms, walk_weight: float) -> tuple[Steps, Options]:
    """The transfers from each alighting label, and each boarding label's options."""
    alight, board, walks, route = (
        structure.alight,
        structure.board,
        structure.walks,
        structure.route,
    )
    calls, starts, source = structure.calls, structure.starts, structure.source
    target = structure.target.copy()
    mode_left = terms.mode[alight.route][source]
    by_modes = terms.transfer_penalty[mode_left, terms.mode[board.route][target]]
    minutes, usable = walks.minutes.copy(), walks.allowed.copy()
    cost = walk_weight * minutes + np.where(np.isnan(walks.penalty), by_modes, walks.penalty)

    mixed = np.zeros(len(board.stop), dtype=bool)
    if np.ptp(terms.transfer_penalty, axis=1).any():
        label = board.of_call[calls]
        mixed[label[terms.mode[route[calls]] != terms.mode[board.route[label]]]] = True
    own: dict[tuple[tuple[int, float, float], ...], int] = {}
    for at in sorted({*np.flatnonzero(mixed[target]).tolist(), *structure.ruled}):
        offered = calls[starts[target[at]] : starts[target[at] + 1]]
        time, penalty = _terms_by_option(structure, at, route[offered])
        unset = np.isnan(penalty)
        penalty[unset] = terms.transfer_penalty[mode_left[at], terms.mode[route[offered[unset]]]]
        kept = np.isfinite(time)
        usable[at] = kept.any()
        if kept.any():
            offered, time, penalty = offered[kept], time[kept], penalty[kept]
            minutes[at], cost[at] = time.min(), walk_weight * time.min() + penalty.min()
            more_time = time - time.min()
            more_cost = walk_weight * more_time + penalty - penalty.min()
            if not kept.all() or more_cost.any() or more_time.any():
                listed = tuple(
                    zip(offered.tolist(), more_cost.tolist(), more_time.tolist(), strict=True)
                )
                target[at] = len(board.stop) + own.setdefault(listed, len(own))

    numbers = (each[usable] for each in (cost, minutes, walks.km))
    transfers = steps(source[usable], len(alight.stop), target[usable], *numbers)
    return transfers, _options(structure, terms, list(own))


def _terms_by_option(structure: Structure, walk: int, boarded: Ints) -> tuple[Floats, Floats]:
    """For each route boarded: the walk's minutes (infinite if forbidden) and penalty (or NaN)."""
    walks, rules = structure.walks, structure.rules
    left = structure.alight.route[structure.source[walk]]
    time = np.full(len(boarded), walks.minutes[walk] if walks.allowed[walk] else np.inf)
    penalty = np.full(len(boarded), walks.penalty[walk])
    for rule in reversed(structure.ruled.get(walk, [])):
        if rules.from_route[rule] in (-1, left):
            covered = (boarded == rules.to_route[rule]) | (rules.to_route[rule] < 0)
            unstated = walks.on_foot if rules.advisory[rule] else walks.minutes
            stated = unstated[walk] if np.isnan(rules.time[rule]) else rules.time[rule]
            time[covered] = np.inf if rules.forbidden[rule] else stated
            if not np.isnan(rules.penalty[rule]):
                penalty[covered] = rules.penalty[rule]
    return time, penalty


def _options(
    structure: Structure, terms: Terms, own: list[tuple[tuple[int, float, float], ...]]
) -> Options:
    """As yet with no frequencies."""
    plain = np.column_stack([structure.calls, np.zeros((len(structure.calls), 2))])
    table = np.concatenate([plain, *(np.array(listed) for listed in own)])
    call = table[:, 0].astype(np.int32)
    ends = len(plain) + np.cumsum([len(listed) for listed in own], dtype=np.int64)
    cost = (table[:, 1] + terms.boarding_penalty[structure.route[call]]).astype(np.float32)
    starts, none = np.concatenate([structure.starts, ends]), np.zeros(len(call))
    return Options(
        starts, len(structure.starts) - 1, call, cost, table[:, 2].astype("f4"), none, none
    )


def steps(owner: Ints, owners: int, to: Ints, cost: Floats, minutes: Floats, km: Floats) -> Steps:
    """Walks that are in the order of their owners, in the engine's types."""
    numbers = (values.astype(np.float32) for values in (cost, minutes, km))
    return Steps(group_starts(owner, owners), to.astype(np.int32), *numbers)
