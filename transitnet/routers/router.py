"""The one interface between a way of searching and the questions that are asked of it."""

from __future__ import annotations

import time
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from transitnet.engine.blocks import Engine
from transitnet.errors import InputError, UsageError, did_you_mean
from transitnet.keywords import chosen_options
from transitnet.model.arrays import Floats
from transitnet.model.ends import Ends
from transitnet.model.scenario import the_scenario
from transitnet.model.setup import Setup
from transitnet.model.window import Window
from transitnet.model.zones import Demand
from transitnet.prepare.trips.service import Service
from transitnet.routers.journey import Journey, Leg, Place
from transitnet.routers.loads import Loads
from transitnet.routers.plan import MOST_HELD_CELLS, HeldMatrices, SkimPlan, Work, half_nearest
from transitnet.routers.selection import Chosen


class Router(ABC):
    """One study, prepared for one kind of search. An origin is a row, a destination a column.

    A new method subclasses this, and ``routers/methods.py`` says when it is used.
    """

    service: Service | None = None
    """What runs in the period. None on a link network."""
    time_matrix = "cost"
    """The matrix that holds the least plain time, in a study that is ``quickest``."""

    def __init__(self, setup: Setup, ends: Ends) -> None:
        self.setup, self.ends = setup, ends
        self.notes: list[str] = []
        """What was chosen for the user, such as the date."""
        self.warnings: list[str] = []
        self.made_from: Mapping[str, object] = {}
        """For the record: what the network's costs came from, such as an equilibrium's demand."""
        self.seconds: dict[str, float] = {}
        """By phase, so far."""
        self._plans: dict[tuple[str, ...], SkimPlan] = {}

    @property
    @abstractmethod
    def matrices(self) -> tuple[str, ...]:
        """All that can be asked for."""

    @property
    def usual_matrices(self) -> tuple[str, ...]:
        """Those of a skim that names none."""
        return self.matrices

    @abstractmethod
    def engine(self, names: tuple[str, ...]) -> Engine:
        """What computes blocks of these matrices."""

    def engine_by_columns(self, names: tuple[str, ...]) -> Engine | None:
        """The same in blocks of destinations, if the router can turn its search round."""
        return None

    @abstractmethod
    def legs(self, origin: int, destination: int) -> list[Leg] | None:
        """The legs between two different places, whose costs add up to the cell; or None."""

    @abstractmethod
    def reason(self, origin: int, destination: int) -> str:
        """Why two different places have no journey, and what would give them one."""

    @abstractmethod
    def load(self, demand: Demand, work: Work, using: Chosen | None = None) -> Loads:
        """Put trips between the centroids of a square study on the network.

        With ``using``, only those that take that link, which ``Loads.users`` then lists.
        """

    @abstractmethod
    def met(self, demand: Demand, marks: Floats, work: Work) -> Floats:
        """By pair: the sum of the marks that one of its trips meets, on average.

        There is a mark for each of ``Loads.flows``, so this is the transpose of :meth:`load`.
        """

    def finished(self, plan: SkimPlan) -> SkimPlan:
        """A plan with the metadata, notes and warnings that only some matrices need."""
        return plan

    @property
    def metadata(self) -> dict[str, Any]:
        """What an output records of how it was made."""
        setup, service = self.setup, self.service
        fixed = {
            "source": setup.source,
            "scenario": setup.scenario,
            "method": setup.method if service is not None else "network",
            "date": str(service.date) if service is not None and service.date else None,
            "period": str(service.period) if service is not None and service.period else None,
            "modes": list(setup.modes) if setup.modes else None,
            "between": setup.between,
            "intrazonal": setup.intrazonal,
            "parameters": setup.parameters.as_settings(),
        }
        chosen = {name: it for name, it in chosen_options(setup).items() if name not in fixed}
        return {**fixed, **chosen, **self.made_from}

    def plan(self, matrices: Sequence[str] | None = None, threads: int | None = None) -> SkimPlan:
        """A skim of the named matrices, or the usual ones, ready to compute."""
        names = self.chosen(matrices)
        if names not in self._plans:
            self._plans[names] = self.finished(self._plan(names, threads))
        return self._plans[names]

    def hold(self, matrix: str, work: Work) -> None:
        """In a warm study, compute one matrix now, so that later questions need only read it."""
        if not self.setup.warm or self.ends.pairs > MOST_HELD_CELLS:
            return
        plan = self.plan([matrix], work.threads)
        if not isinstance(plan.engine, HeldMatrices):
            held = HeldMatrices(plan.names, plan.compute(work=work), plan.engine.by_rows)
            self._plans[plan.names] = replace(plan, engine=held)

    def _plan(self, names: tuple[str, ...], threads: int | None) -> SkimPlan:
        engine, said = self.engine(names), (tuple(self.notes), tuple(self.warnings))
        plan = SkimPlan(self.ends, engine, self.metadata, *said, self.seconds)
        if self.setup.intrazonal == "zero":
            return plan
        if not self.ends.square:
            raise UsageError(
                "half-nearest needs the same origins and destinations",
                fix="Leave out --intrazonal, or --origins and --destinations.",
            )
        costed = plan if "cost" in names else replace(plan, engine=self.engine((*names, "cost")))
        with self.phase("intrazonal"):
            return replace(plan, diagonal=half_nearest(costed, threads)[: len(names)])

    def chosen(self, matrices: Sequence[str] | None) -> tuple[str, ...]:
        """These matrices, each once, if it has them all. None for the usual ones."""
        if matrices is None:
            return self.usual_matrices
        for name in matrices or [""]:
            if name not in self.matrices:
                raise InputError(
                    f"this skim has no matrix {name!r}",
                    fix=f"{did_you_mean(name, self.matrices)}It has: {self.listed_matrices()}.",
                )
        return tuple(dict.fromkeys(matrices))

    def listed_matrices(self) -> str:
        """The matrices, as a message lists them."""
        return ", ".join(self.matrices)

    def journey(self, origin: int, destination: int) -> Journey:
        """A cell of every usual matrix, with its legs or the reason that it is empty."""
        places = self.place(origin), self.place(self.ends.of_column[destination])
        cells, same = self.plan().cells(origin, destination), self.ends.own_column[origin]
        if np.isnan(cells["cost"]):
            if same == destination:
                why = "It reaches no other centroid, so there is no nearest one to take half of."
            else:
                why, scenario = self.reason(origin, destination), self.setup.scenario
                why += f" {the_scenario(scenario)} is applied." if scenario else ""
            return Journey(*places, None, reason=why, cells=cells)
        if same != destination:
            legs = self.legs(origin, destination) or []
        else:
            legs = [Leg("intrazonal", *places, cells["time"], cells["cost"])] * (cells["cost"] > 0)
        return Journey(*places, cells["cost"], tuple(legs), cells=cells)

    def journey_at(self, origin: int, destination: int, at: int) -> Journey:
        """The journey at one time of day, given in seconds."""
        raise UsageError(
            "only a search on the timetable has a journey for each minute",
            fix="Add --method timetable, or leave out --at.",
        )

    def cells_within(self, matrix: str, limit: float, work: Work) -> Floats:
        """The first origin's row of a matrix. A cell above the limit may be left empty."""
        return self.plan([matrix], work.threads).compute(work=work)[0, 0]

    def cut_short(self, matrix: str, limit: float) -> list[str]:
        """A warning, if the matrix leaves cells empty that a question up to this limit needs."""
        return []

    def quicker_walk(self, journey: Journey) -> dict[str, float] | None:
        """The ``time`` and ``distance`` of walking all the way, if that would take less time."""
        return None

    def window(self, work: Work, to: Sequence[int] = ()) -> Window | None:
        """How travel time varies over the period, if this kind of search can tell.

        The times ``to`` some destinations are kept pair by pair.
        """
        return None

    def place(self, centroid: int) -> Place:
        """A centroid, with its own name or else its node's."""
        centroids, node = self.ends.centroids, self.ends.tied[centroid]
        name = "" if centroids.names is None else centroids.names[centroid]
        name = name or (self.setup.network.nodes.names[node] if node >= 0 else "")
        x, y = float(centroids.x[centroid]), float(centroids.y[centroid])
        return Place(centroids.ids[centroid], name, x, y)

    def note_if_timeless(self) -> None:
        """Say that a date or a period was given in vain."""
        if (self.setup.date or self.setup.period) and self.setup.by is None:
            self.notes.append("This network has no timetable, so the date and period play no part.")

    @contextmanager
    def phase(self, name: str) -> Iterator[None]:
        """Add the time taken to ``seconds``."""
        started = time.perf_counter()
        yield
        self.seconds[name] = self.seconds.get(name, 0.0) + time.perf_counter() - started
