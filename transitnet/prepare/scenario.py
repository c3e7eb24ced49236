"""A scenario, and those that it is built on, applied to a network."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from transitnet.errors import InputError, did_you_mean
from transitnet.model.arrays import Flags
from transitnet.model.network import Network
from transitnet.model.parameters import Settings
from transitnet.model.scenario import Scenario
from transitnet.prepare.edits.draft import Draft, DraftEdit
from transitnet.prepare.edits.link_edits import LinkEdit, LinksEdit, TurnEdit
from transitnet.prepare.edits.route_edits import AddRoute, ChangeRoute, CloseRoute
from transitnet.prepare.edits.rows import Refused
from transitnet.prepare.edits.stop_edits import StopEdit

_TYPES: dict[str, type[DraftEdit]] = {
    "add route": AddRoute,
    "change route": ChangeRoute,
    "close route": CloseRoute,
    "stop": StopEdit,
    "link": LinkEdit,
    "links": LinksEdit,
    "street": LinksEdit,
    "turn": TurnEdit,
}


def apply_scenario(
    network: Network, scenario: Scenario, stored: Mapping[str, Scenario]
) -> tuple[Network, Settings]:
    """The edited network and the scenario's parameters. ``stored`` holds any bases."""
    return apply_and_describe(network, scenario, stored)[:2]


def apply_and_describe(
    network: Network, scenario: Scenario, stored: Mapping[str, Scenario]
) -> tuple[Network, Settings, list[list[str]]]:
    """The same, with a sentence an edit: a list for each base, and the scenario's own last."""
    drafts, settings, made = _Drafts(network), Settings(), []
    sentences: list[list[str]] = []
    for layer in _with_bases(scenario, stored):
        sentences.append([])
        for each in drafts.apply(layer):
            edit, draft = each[0]
            sentences[-1].append(f"{edit.describe(draft)}.")
            made += each
            settings |= draft.settings
            draft.settings.clear()
        settings |= layer.settings
    for edit, draft in made:
        edit.review(draft)
    edited = {by: draft.finished() for by, draft in drafts.items()}
    network = edited.pop("", network)
    if network.streets is not None and "walk" in edited:
        network = replace(network, streets=edited.pop("walk"))
    network = replace(network, others=network.others | edited) if edited else network
    return network, settings, sentences


def edited_routes(network: Network) -> Flags:
    """By route: a scenario has changed when, where or how fast it runs."""
    plan = network.transit and network.transit.plan
    return plan.routes if plan else np.zeros(len(network.routes), bool)


def warnings_of(scenario: Scenario, stored: Mapping[str, Scenario]) -> list[str]:
    """What the scenario, and those that it is built on, warn their users of."""
    chain = _with_bases(scenario, stored)
    return [f"In the scenario {each.name!r}: {each.warning}" for each in chain if each.warning]


class _Drafts(dict[str, Draft]):
    """A draft for each way to travel that is edited. The project's main one has no name."""

    def __init__(self, network: Network) -> None:
        self._network = network

    def apply(self, scenario: Scenario) -> Iterator[list[tuple[DraftEdit, Draft]]]:
        """Make its own edits in turn. Each is given with every draft that it was made on."""
        file = scenario.file or f"scenario {scenario.name!r}"
        for number, written in enumerate(scenario.edits, 1):
            place = f"{file}, row {written.row}" if written.row else f"{file}, edit {number}"
            kind = _TYPES.get(written.kind) or _TYPES[f"{written.action} {written.kind}"]
            edit, made = kind(**vars(replace(written, place=place))), []
            for by in edit.values.get("by", ("",)):
                try:
                    edit.apply(draft := self._draft_for(by))
                except Refused as refused:
                    why, fix = refused.args
                    problem = f"cannot {edit}{f' by {by}' * bool(by)}: {why}"
                    where = file if edit.row else place
                    raise InputError(problem, file=where, row=edit.row, fix=fix) from None
                made.append((edit, draft))
            yield made

    def _draft_for(self, by: str) -> Draft:
        network = self._network
        by = "" if by == network.way else by
        if by in self:
            return self[by]
        if by == "walk" and network.streets is not None:
            self[by] = Draft(network.streets, walked=True)
        elif by in network.others:
            self[by] = Draft(network.others[by])
        elif not by:
            self[by] = Draft(network, roads=self._roads if "car" in network.others else None)
        else:
            fix = "Leave that out of by, or import the project again with a network for it."
            raise Refused("the project has no such network", fix)
        return self[by]

    def _roads(self) -> Network:
        return self["car"].finished() if "car" in self else self._network.others["car"]


def _with_bases(scenario: Scenario, stored: Mapping[str, Scenario]) -> list[Scenario]:
    """The scenarios to apply, the deepest base first."""
    chain = [scenario]
    while (base := chain[0].base) is not None:
        if base not in stored:
            fix = did_you_mean(base, stored) + "Store it first, with `transitnet scenario add`."
            raise InputError(
                f"there is no scenario {base!r} to build on", file=chain[0].file, fix=fix
            )
        if base in (each.name for each in chain[:-1]):
            problem = f"the scenario {base!r} is built on itself"
            raise InputError(problem, file=chain[0].file, fix="Give it another base, or none.")
        chain.insert(0, stored[base])
    return chain
