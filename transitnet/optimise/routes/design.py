"""From a study and its demand to a plan of new routes, written as a scenario's edits."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from transitnet.engine.compiling import ahead
from transitnet.engine.design.paths import Walks
from transitnet.engine.design.plans import SHORTEST_ROUND
from transitnet.errors import InputError, LimitError, UsageError, counted
from transitnet.model.arrays import Floats, Ints, texts
from transitnet.model.layer import Layer
from transitnet.model.transit import Patterns, Transit
from transitnet.model.zones import Demand
from transitnet.optimise.effort import Limits, require_count
from transitnet.optimise.judging import Edits, Judged, Proposal, Trials, running_routes
from transitnet.optimise.routes.annealing import anneal, rehearsal, with_fleet
from transitnet.optimise.routes.corridors import Corridors, vehicles_of
from transitnet.optimise.routes.feasibility import feasible_plan
from transitnet.optimise.routes.kerbs import BACK, one_way_each
from transitnet.optimise.routes.problem import Line, Problem
from transitnet.prepare.trips.hops import transit_of
from transitnet.prepare.walking.connectors import connect
from transitnet.prepare.walking.walks import walks_between
from transitnet.prepare.walking.walkways import Walkways
from transitnet.routers.router import Router
from transitnet.routers.transit.router import TransitRouter

MOST_ZONES, MOST_ROUTES = 2500, 1000
_RARE = 120
_ALL_DAY = (
    "The new routes keep this period's headways for all 24 hours, so a day's hours and costs are "
    "overstated until you give them periods."
)
_WORSE = (
    "This plan is worse for passengers than today's network, and should not be adopted while that "
    "can be run. Allow more time, routes, stops or vehicles, or keep the busiest routes."
)
_UNKNOWN = (
    "The search knows nothing of depots, drivers' shifts, places to turn or how full vehicles are."
)


@dataclass(frozen=True)
class Brief:
    """What the new network must be."""

    routes: int
    """With any that are kept."""
    fewest: int
    most: int
    vehicles: int | None = None
    keep: Sequence[str] = ()

    def __post_init__(self) -> None:
        require_count("--routes", self.routes, len(set(self.keep)) + 1)
        require_count("The first number of --stops", self.fewest, 2)
        require_count("The second number of --stops", self.most, self.fewest)
        require_count("--vehicles", 1 if self.vehicles is None else self.vehicles, 1)
        if self.routes > MOST_ROUTES:
            raise LimitError(f"up to {MOST_ROUTES:,} routes can be designed", fix="Ask for fewer.")


def design_routes(trials: Trials, demand: Demand, brief: Brief, limits: Limits) -> Proposal:
    """The least mean cost that is found within the brief."""
    router = trials.searched([])
    design, zones = _Design(router, brief), router.ends.origins
    problem = design.problem(demand)
    with ahead(rehearsal, problem):
        lines = feasible_plan(problem, len(design.kept), limits.seed, design.label)
        rehearsal(problem)
    with limits.running() as run:
        lines = anneal(problem, with_fleet(problem, lines), run)
        history = run.history()
    rows = design.rows(problem, lines)
    edits, notes = design.edits(rows), [_UNKNOWN]
    before = Judged.of(trials.judged([]), zones, demand, limits.threads) if design.today else None
    after = Judged.of(trials.judged(edits), zones, demand, limits.threads)
    if before and design.allows_today(problem) and after.mean(before) >= before.mean(after):
        rows, edits, after = design.rows_of(list(design.today)), [], before
        notes = ["No better plan than today's was found, so the plan has no edits."]
    worse = bool(before and not design.unfair() and after.mean(before) > before.mean(after))
    figures = {
        "routes": [row["stops"] for row in rows],
        "route_ids": [row["route"] for row in rows],
        "headways": [row.get("headway") for row in rows],
        "before": {"routes": len(design.today)},
        "after": {"routes": len(rows), "vehicles": design.fleet(rows)},
        "worse": worse,
    }
    dated = isinstance(router, TransitRouter) and router.service.date is not None
    warnings = (*[_WORSE] * worse, *design.warnings(rows), *[_ALL_DAY] * dated) if edits else ()
    return Proposal(edits, design.table(rows), before, after, figures, history, (*notes,), warnings)


class _Design:
    """One brief on one network. A *row* is a route with the keys of the edit that would add it.

    One that calls at other kerbs on its way back has both in ``ways``, and takes an edit for each.
    """

    def __init__(self, router: Router, brief: Brief) -> None:
        self._router, self._brief, self._network = router, brief, router.setup.network
        self._parameters = parameters = router.setup.parameters
        if parameters.max_transfers is not None:
            fix = "Leave it out, and raise transfer_penalty to discourage changes."
            raise UsageError("routes cannot be designed under max_transfers", fix=fix)
        service = router.service if isinstance(router, TransitRouter) else None
        self.kept = running_routes(router, brief.keep, "--keep").tolist()
        self._corridors = Corridors.of(Walkways.of(router.setup), service, np.array(self.kept))
        self.today: dict[int, list[Line]] = {}
        self._vehicles: dict[int, float] = {}
        if service is not None:
            for route in np.unique(service.route).tolist():
                self.today[route] = self._corridors.lines_of(service, route)
                self._vehicles[route] = vehicles_of(service, route, parameters.layover)
        unpaced = [it for it in self.kept if self._vehicles[it] == math.inf and brief.vehicles]
        self._sharing = [route for route in unpaced if len(self.today[route]) == 1]
        """Kept routes that have no headway, and are to be given one."""

    def label(self, stop: int) -> str:
        return self._network.nodes.label(self._corridors.node[stop])

    def problem(self, demand: Demand) -> Problem:
        brief, parameters, corridors = self._brief, self._parameters, self._corridors
        fixed = [route for route in self.kept if route not in self._sharing]
        held = sum(self._vehicles[it] for it in fixed if self._vehicles[it] < math.inf)
        least = int(held) + brief.routes - len(fixed)
        if brief.vehicles and brief.vehicles < least:
            raise InputError(
                f"{counted(brief.vehicles, 'vehicle')} cannot run {counted(brief.routes, 'route')}",
                fix=f"It takes at least --vehicles {least}.",
            )
        trips, access, transfers = self._travel(demand)
        replaced = [lines for route, lines in self.today.items() if route not in self.kept]
        replaced.sort(key=lambda lines: -len(lines[0].stops))
        through = self._network.nodes.through[corridors.node]
        return Problem(
            minutes=corridors.minutes,
            through=through,
            count=brief.routes - len(self.kept),
            fewest=brief.fewest,
            most=max(min(brief.most, len(through)), 2),
            trips=trips,
            access=access,
            transfers=transfers,
            boarding=parameters.transfer_penalty + parameters.boarding_penalty,
            penalty=parameters.transfer_penalty,
            wait=parameters.wait_factor * parameters.first_wait_weight,
            vehicles=brief.vehicles - int(held) if brief.vehicles else 0,
            layover=parameters.layover,
            pooled=self._router.setup.method == "strategies",
            shared=tuple(self.today[route][0] for route in self._sharing),
            fixed=tuple(line for route in fixed for line in self.today[route]),
            start=tuple(it[0].stops for it in replaced if self._is_path(it[0].stops)),
        )

    def _is_path(self, stops: Ints) -> bool:
        passable = self._network.nodes.through[self._corridors.node[stops[1:-1]]].all()
        hops = self._corridors.minutes[stops[:-1], stops[1:]]
        return bool(passable and np.isfinite(hops).all()) and len(set(stops)) == len(stops)

    def _travel(self, demand: Demand) -> tuple[Floats, Walks, Walks]:
        """The trips between zones that have a stop in reach, their walks, and the transfers."""
        network, ends, stop_of = self._network, self._router.ends, self._corridors.stop_of
        none = np.zeros(0, np.int32)
        patterns = Patterns(none, none, none, np.zeros(1, int), none, none, none, none)  # type: ignore[arg-type]
        network = replace(network, transit=network.transit or Transit(network.routes, patterns))
        walkways = Walkways.of(replace(self._router.setup, network=network))
        stops = np.isin(np.arange(len(stop_of)), [self._corridors.node, self._corridors.across])
        near, walks = (
            connect(walkways, ends.centroids, ends.tied, stops),
            walks_between(walkways, stops)[0],
        )
        walks = walks[walks.allowed & (stop_of[walks.from_stop] != stop_of[walks.to_stop])]
        pairs = [
            it[0].astype(np.int64) * len(stop_of) + it[1]
            for it in itertools.permutations((walks.from_stop, walks.to_stop))
        ]
        walks = walks[np.isin(pairs[0], pairs[1])]  # those that are allowed both ways

        demand = demand[
            np.isin(demand.origin, near.centroid) & np.isin(demand.destination, near.centroid)
        ]
        zones = np.union1d(demand.origin, demand.destination)
        if not len(zones):
            fix = "Raise access_radius, or tie the zones to nodes."
            raise InputError("no trip has a stop in reach at both ends", fix=fix)
        if len(zones) > MOST_ZONES:
            raise LimitError(
                f"{len(zones):,} zones have trips, and route design takes up to {MOST_ZONES:,}",
                fix="Merge some, and give those with --zones.",
            )
        trips = np.zeros((len(zones), len(zones)), np.float32)
        trips[*np.searchsorted(zones, [demand.origin, demand.destination])] = demand.trips
        used, weight = np.isin(near.centroid, zones), self._parameters.walk_weight

        def typed(start: Ints, end: Ints, minutes: Floats) -> Walks:
            """A walk to a stop with two kerbs takes the mean of the walks to them."""
            ends, which = np.unique([start, stop_of[end]], axis=1, return_inverse=True)
            mean = np.bincount(which.ravel(), weight * minutes) / np.bincount(which.ravel())
            return Walks(ends[0].astype("u4"), ends[1].astype("u4"), mean.astype("f4"))

        access = typed(
            np.searchsorted(zones, near.centroid[used]), near.to[used], near.minutes[used]
        )
        return trips, access, typed(stop_of[walks.from_stop], walks.to_stop, walks.minutes)

    def allows_today(self, problem: Problem) -> bool:
        """Whether today's routes are themselves a plan that meets the brief."""
        sizes, needed = [len(stops) for stops in problem.start], sum(self._vehicles.values())
        served = np.concatenate([line.stops for lines in self.today.values() for line in lines])
        return (
            len(self.today) == self._brief.routes
            and len(sizes) == problem.count
            and problem.fewest <= min(sizes) <= max(sizes) <= problem.most
            and len(np.unique(served)) == len(problem.through)
            and all(len(lines) == 1 for lines in self.today.values())
            and needed <= (self._brief.vehicles or math.inf)
        )

    def rows(self, problem: Problem, lines: list[Line]) -> list[dict[str, Any]]:
        """The kept routes, and then the new ones, longest first."""
        taken = {it.removesuffix(BACK) for it in self._network.routes.ids.tolist()}
        ids = (it for number in itertools.count(1) if (it := f"N{number}") not in taken)
        new = sorted(lines[: problem.count], key=lambda line: -line.clock[-1])
        kept = dict(zip(self.kept, self.rows_of(self.kept), strict=True))
        for route, line in zip(self._sharing, lines[problem.count :], strict=True):
            kept[route] = self._row(self._network.routes.ids[route], line) | {"action": "change"}
        added = (self._row(next(ids), problem.line(it.stops, it.vehicles)) for it in new)
        return [*kept.values(), *(row | {"action": "add"} for row in added)]

    def rows_of(self, routes: list[int]) -> list[dict[str, Any]]:
        """Routes as they are, each by its longest pattern."""
        rows = []
        for route in routes:
            line = max(self.today[route], key=lambda each: len(each.stops))
            headway = 1 / sum(each.frequency for each in self.today[route])
            paced = {"headway": round(headway, 2), "vehicles": self._vehicles[route]}
            rows.append(
                self._row(self._network.routes.ids[route], line) | (paced if headway else {})
            )
        return rows

    def _row(self, name: str, line: Line) -> dict[str, Any]:
        stops, hops = line.stops, np.diff(line.clock)
        ids, (out, back) = self._network.nodes.ids, self._corridors.kerbs(stops)
        row: dict[str, Any] = {"route": name, "stops": ids[out].tolist()}
        ways = one_way_each(out, back, hops)
        if (out != back).any():
            row["ways"] = [
                {"stops": ids[calls].tolist(), "times": times.round(6).tolist()}
                for calls, times in ways
            ]
        hop = stops[:-1], stops[1:]
        if not (
            self._corridors.linked[hop].all() and np.allclose(hops, self._corridors.minutes[hop])
        ):
            row["times"] = hops.round(6).tolist()
        if line.vehicles:
            running = sum(times.sum() for _, times in ways)
            round_trip = max((1 + self._parameters.layover) * running, SHORTEST_ROUND)
            row["headway"] = math.ceil(10 * round_trip / line.vehicles - 1e-6) / 10
            row["vehicles"] = line.vehicles
        return row | {"minutes": round(float(line.clock[-1]), 2), "nodes": out}

    def edits(self, rows: list[dict[str, Any]]) -> Edits:
        routes = self._network.routes
        gone = [route for route in self.today if route not in self.kept]
        edits: Edits = [{"action": "close", "route": routes.ids[route]} for route in gone]
        modes = [mode for mode in routes.modes[gone].tolist() if mode]
        like = {"mode": max(modes, key=modes.count)} if modes else {}
        if gone and transit_of(self._network).fares.known:
            like["fare_like"] = routes.ids[max(gone, key=lambda it: len(self.today[it][0].stops))]
        keys = {"add": ("stops", "times", "headway"), "change": ("headway",)}
        for row in (each for each in rows if "action" in each):
            own = {key: row[key] for key in ("action", "route", *keys[row["action"]]) if key in row}
            added = {"headway": row.get("headway", 0), "two_way": True} | like
            if row["action"] == "add" and "ways" in row:
                for way, name in zip(row["ways"], (row["route"], row["route"] + BACK), strict=True):
                    edits.append(own | added | way | {"route": name, "two_way": False})
            else:
                edits.append(own | added if row["action"] == "add" else own)
        return edits

    def fleet(self, rows: list[dict[str, Any]]) -> int | None:
        return sum(row.get("vehicles", 0) for row in rows) if self._brief.vehicles else None

    def table(self, rows: list[dict[str, Any]]) -> Layer:
        nodes = self._network.nodes
        columns = {
            "route": texts(row["route"] for row in rows),
            "stops": np.fromiter((row["stops"] for row in rows), object),
            "times": np.fromiter((row.get("times", ()) for row in rows), object),
        }
        for key in ("headway", "vehicles", "minutes"):
            columns[key] = np.array([row.get(key, np.nan) for row in rows], float)
        columns["ways"] = np.fromiter((row.get("ways", ()) for row in rows), object)
        points = [np.column_stack([nodes.x, nodes.y])[row["nodes"]] for row in rows]
        lines = (None if np.isnan(it).any() else shapely.linestrings(it) for it in points)
        return Layer("routes", columns, np.fromiter(lines, object), self._network.geographic)

    def warnings(self, rows: list[dict[str, Any]]) -> tuple[str, ...]:
        """Of a comparison with today that is not fair, and of a service in name only."""
        rare = sum(row.get("headway", 0) > _RARE for row in rows if "action" in row)
        token = f"{counted(rare, 'route', 'comes', 'come')} less often than every {_RARE} minutes"
        return (*self.unfair(), *[f"{token}, only so that every stop is served."] * bool(rare))

    def unfair(self) -> tuple[str, ...]:
        """Why the costs before and after cannot be compared, if they cannot."""
        waits = [count < math.inf for route, count in self._vehicles.items()]
        if any(waits) and not self._brief.vehicles:
            return ("Nobody waits for the new routes, which flatters them. Give --vehicles.",)
        if not all(waits) and self._brief.vehicles:
            return ("Some of today's routes have no headway, so the cost today lacks their waits.",)
        return ()
