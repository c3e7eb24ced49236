"""The labels of the pattern scan, and the transfers between them.

Most stops have one alighting label and one boarding label. Where a transfer's terms depend on
the route or mode that was left, the stop has an alighting label for each. Where they depend on
what is boarded, the transfer leads to a boarding label of its own, whose options carry the
terms: the passenger still weighs all the stop's calls together.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from transitnet.model.arrays import Floats, Ints, expand_ranges, group_starts
from transitnet.model.scan import Options, Steps
from transitnet.model.transit import TransferRules
from transitnet.prepare.terms import Terms
from transitnet.prepare.trips.service import Service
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

    def at(self, stops: Ints) -> tuple[Ints, Ints]:
        """The labels at each of some stops: the stop's place, and the label."""
        own, stops = (each if self.same is None else self.same[each] for each in (self.stop, stops))
        starts = group_starts(own, int(max(stops.max(initial=0), own.max(initial=0))) + 1)
        which, member = expand_ranges(starts[stops], np.diff(starts)[stops])
        return which, np.argsort(own, kind="stable")[member]


def _label(service: Service, calls: Ints, stop: Ints, kind: Ints | int) -> Labels:
    key = stop.astype(np.int64) << 32 | kind
    _, first, label = np.unique(key, return_index=True, return_inverse=True)
    of_call = np.full(len(service.stop), -1, dtype=np.int32)
    of_call[calls] = np.argsort(np.argsort(first))[label]
    first = calls[np.sort(first)]
    return Labels(of_call, service.stop[first], service.call_route[first], service.same)


def boarding_labels(service: Service) -> Labels:
    """The plain ones: a label for each stop where anything can be boarded."""
    calls = np.flatnonzero(service.pickup)
    stop = service.stop[calls]
    return _label(service, calls, stop if service.same is None else service.same[stop], 0)


def alighting_labels(service: Service, terms: Terms, by_route: Ints) -> Labels:
    """A label a stop; or a mode there, if penalties differ; or a route, at the stops given."""
    calls = np.flatnonzero(service.drop_off)
    route = service.call_route[calls]
    _, mode_kind = np.unique(terms.transfer_penalty, axis=0, return_inverse=True)
    kind = mode_kind.ravel()[terms.mode[route]]
    stop = service.stop[calls]
    return _label(service, calls, stop, np.where(np.isin(stop, by_route), route, kind))


def link_labels(
    service: Service,
    terms: Terms,
    walk_weight: float,
    labels: tuple[Labels, Labels],
    walks: Walks,
    route_rules: dict[int, list[int]],
    rules: TransferRules,
) -> tuple[Steps, Options]:
    """The transfers from each alighting label, and each boarding label's options."""
    alight, board = labels
    calls = np.flatnonzero(service.pickup)
    calls = calls[np.argsort(board.of_call[calls], kind="stable")]
    starts = group_starts(board.of_call[calls], len(board.stop))
    route = service.call_route

    walk, source = replace(alight, same=None).at(walks.from_stop)
    which, target = board.at(walks.to_stop[walk])
    order = np.lexsort((target, source[which]))
    walk, source, target = walk[which][order], source[which][order], target[order]
    mode_left = terms.mode[alight.route[source]]
    by_modes = terms.transfer_penalty[mode_left, terms.mode[board.route[target]]]
    minutes, usable = walks.minutes[walk], walks.allowed[walk]
    cost = walk_weight * minutes + np.where(
        np.isnan(walks.penalty[walk]), by_modes, walks.penalty[walk]
    )

    mixed = np.zeros(len(board.stop), dtype=bool)
    if np.ptp(terms.transfer_penalty, axis=1).any():
        label = board.of_call[calls]
        mixed[label[terms.mode[route[calls]] != terms.mode[board.route[label]]]] = True
    own: dict[tuple[tuple[int, float, float], ...], int] = {}
    for at in np.flatnonzero(mixed[target] | np.isin(walk, list(route_rules))).tolist():
        offered = calls[starts[target[at]] : starts[target[at] + 1]]
        time, penalty = _terms_by_option(
            walks, walk[at], route_rules, rules, alight.route[source[at]], route[offered]
        )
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

    numbers = (each[usable] for each in (cost, minutes, walks.km[walk]))
    transfers = steps(source[usable], len(alight.stop), target[usable], *numbers)
    return transfers, _options(service, terms, calls, starts, list(own))


def _terms_by_option(
    walks: Walks,
    walk: int,
    route_rules: dict[int, list[int]],
    rules: TransferRules,
    left: int,
    boarded: Ints,
) -> tuple[Floats, Floats]:
    """For each route boarded: the walk's minutes (infinite if forbidden) and penalty (or NaN)."""
    time = np.full(len(boarded), walks.minutes[walk] if walks.allowed[walk] else np.inf)
    penalty = np.full(len(boarded), walks.penalty[walk])
    for rule in reversed(route_rules.get(walk, [])):
        if rules.from_route[rule] in (-1, left):
            covered = (boarded == rules.to_route[rule]) | (rules.to_route[rule] < 0)
            unstated = walks.on_foot if rules.advisory[rule] else walks.minutes
            stated = unstated[walk] if np.isnan(rules.time[rule]) else rules.time[rule]
            time[covered] = np.inf if rules.forbidden[rule] else stated
            if not np.isnan(rules.penalty[rule]):
                penalty[covered] = rules.penalty[rule]
    return time, penalty


def _options(
    service: Service,
    terms: Terms,
    plain_calls: Ints,
    plain_starts: Ints,
    own: list[tuple[tuple[int, float, float], ...]],
) -> Options:
    plain = np.column_stack([plain_calls, np.zeros((len(plain_calls), 2))])
    table = np.concatenate([plain, *(np.array(listed) for listed in own)])
    call = table[:, 0].astype(np.int32)
    frequency = service.frequency[call]
    ends = len(plain_calls) + np.cumsum([len(listed) for listed in own], dtype=np.int64)
    return Options(
        starts=np.concatenate([plain_starts, ends]),
        plain=len(plain_starts) - 1,
        call=call,
        cost=(table[:, 1] + terms.boarding_penalty[service.call_route[call]]).astype(np.float32),
        walk=table[:, 2].astype(np.float32),
        frequency=np.where(np.isinf(frequency), 0, frequency),
        headway=1 / frequency,
    )


def steps(owner: Ints, owners: int, to: Ints, cost: Floats, minutes: Floats, km: Floats) -> Steps:
    """Walks that are in the order of their owners, in the engine's types."""
    numbers = (values.astype(np.float32) for values in (cost, minutes, km))
    return Steps(group_starts(owner, owners), to.astype(np.int32), *numbers)
