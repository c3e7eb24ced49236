"""What an equilibrium leaves: a study with congested times, to question or to store."""

from __future__ import annotations

import tomllib
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from transitnet.api.options import Edited
from transitnet.api.telling import note
from transitnet.errors import UsageError
from transitnet.model.arrays import Flags, Floats
from transitnet.model.congestion import VehicleClass
from transitnet.model.network import Links, Network
from transitnet.model.scenario import BASE, Scenario
from transitnet.prepare.links.congestion import open_to
from transitnet.routers.loads import Loads

if TYPE_CHECKING:
    from transitnet.api.study import Study


@dataclass(frozen=True, eq=False)
class Congested:
    """A study at equilibrium."""

    free: Study
    """With its links empty."""
    loads: Loads
    classes: list[VehicleClass]
    inputs: list[object]
    notes: list[str]
    warnings: list[str]

    @property
    def times(self) -> Floats:
        """By link."""
        return self.loads.volumes.columns["congested_time"]

    def summary(self) -> dict[str, Any]:
        """How near equilibrium it is, and its totals."""
        found = self.loads.convergence.summary() if self.loads.convergence else {}
        return found | {"trips": self.loads.trips, "totals": self.loads.totals}

    @property
    def reached(self) -> dict[str, Any]:
        """For the record of a file, so that it says by itself if the search stopped short."""
        summary = self.summary()
        return {key: summary[key] for key in ("gap", "converged", "iterations")}

    def class_named(self, name: str) -> VehicleClass:
        """One of the classes."""
        for each in self.classes:
            if each.name == name:
                return each
        names = ", ".join(each.name for each in self.classes) or "none"
        raise UsageError(f"there is no class {name!r}", fix=f"The assignment has: {names}.")

    def study(self, name: str | None = None) -> Study:
        """The study with its times fixed as they now are, for all traffic or for one class."""
        free, stored = self.free, self.free._snapshot.stored
        links, options = free._setup.network.links, free._options
        links = replace(
            links, costs=links.costs | {"time": self.times, "capacity": np.zeros(len(links))}
        )
        if name is not None:
            links = open_to(links, self.class_named(name))
            options = replace(options, set=options.set | self.class_named(name).weights)
        edited = options.scenario or Edited(Scenario(BASE), stored.network, {}, False)
        state = "congested" if self.reached["converged"] else "congested, not converged"
        named = replace(edited.edits, name=f"{edited.edits.name}, {state}")
        network = self._with(edited.network, links)
        edited = replace(edited, edits=named, network=network, is_stored=False)
        return type(free)(free._snapshot, replace(options, scenario=edited))

    def save(self, name: str) -> list[str]:
        """Store the times as a scenario, and each class's weights and bans as one built on it."""
        from transitnet.api.options import scenario_in
        from transitnet.api.scenarios import keep

        check_name(self.free, name)
        setup, edited = self.free._setup, self.free._options.scenario
        links, ids = setup.network.links, setup.network.nodes.ids
        others = self.free._snapshot.stored.network.others
        by = {"by": setup.by} if setup.by in others else {}

        def change(rows: Flags, **columns: Floats) -> dict[str, Any]:
            """A table must list all of the links between two nodes, if it lists any."""
            pair = links.tail * np.int64(len(ids)) + links.head
            rows = np.isin(pair, pair[rows])
            table = {"from": ids[links.tail], "to": ids[links.head]} | columns
            listed = {key: values[rows].tolist() for key, values in table.items()}
            return {"action": "change", "links": listed} | by

        whole: dict[str, Any] = {}
        if edited is not None:
            whole = (
                {"base": edited.edits.name}
                if edited.is_stored
                else tomllib.loads(edited.edits.text)
            )
        if (found := self.loads.convergence) and not found.converged:
            short = (
                f"Its times are from an equilibrium that was not reached, with a gap of "
                f"{found.gap:.2g} where {found.target:.2g} was asked for. Assign and save again."
            )
            whole["warning"] = f"{whole.get('warning', '')} {short}".lstrip()
        fixed = change(links.costs["capacity"] > 0, time=self.times, capacity=np.zeros(len(links)))
        scenarios = {name: whole | {"edit": [*whole.get("edit", ()), fixed]}}
        for each in filter(lambda it: it.name, self.classes):
            own: dict[str, Any] = {"base": name} | (
                {"params": each.weights} if each.weights else {}
            )
            if each.banned is not None:
                own["edit"] = [change(each.banned, time=np.where(each.banned, np.inf, self.times))]
            scenarios[f"{name}_{each.name}"] = own
        made = [scenario_in(edits, called) for called, edits in scenarios.items()]
        keep(self.free._snapshot.store, made, {})
        if given := self.free._options.params | self.free._options.set:
            again = f"For the same costs, set this run's parameters again: {', '.join(given)}."
            note([f"The scenario {name!r} holds the congested times. {again}"])
        return list(scenarios)

    def _with(self, network: Network, links: Links) -> Network:
        """The project's whole network, with other links for the study's way to travel."""
        roads, by = replace(self.free._setup.network, links=links), self.free._setup.by
        return (
            replace(network, others=network.others | {by: roads}) if by in network.others else roads
        )


def check_name(study: Study, name: object) -> None:
    """Refuse a name that congested times cannot be saved under."""
    if not isinstance(name, str) or name.strip() in ("", BASE) or name.lower().endswith(".toml"):
        raise UsageError(f"a scenario cannot be named {name!r}", fix="Give a name like peak.")
    stored, edited = study._snapshot.stored.scenarios, study._options.scenario
    used = edited and (edited.edits.name if edited.is_stored else edited.edits.base)
    if used and name in stored and used in (name, *stored.built_on(name)):
        fix = "Give the congested times another name."
        raise UsageError(f"the study uses the scenario {name!r}, so cannot replace it", fix=fix)
