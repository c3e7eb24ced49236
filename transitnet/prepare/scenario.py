"""A scenario, and those that it is built on, applied to a network."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from transitnet.errors import InputError, did_you_mean
from transitnet.model.network import Network
from transitnet.model.parameters import Settings
from transitnet.model.scenario import Scenario
from transitnet.prepare.edits.draft import Draft, DraftEdit
from transitnet.prepare.edits.link_edits import LinkEdit, StreetEdit, TableEdit, TurnEdit
from transitnet.prepare.edits.route_edits import RouteEdit
from transitnet.prepare.edits.rows import Refused
from transitnet.prepare.edits.stop_edits import StopEdit

_TYPES: dict[str, type[DraftEdit]] = {
    "route": RouteEdit,
    "stop": StopEdit,
    "link": LinkEdit,
    "links": TableEdit,
    "street": StreetEdit,
    "turn": TurnEdit,
}


def apply_scenario(
    network: Network, scenario: Scenario, stored: Mapping[str, Scenario]
) -> tuple[Network, Settings]:
    """The edited network and the scenario's parameters. ``stored`` holds any bases."""
    drafts: dict[str, Draft] = {}
    settings: Settings = {}
    made: list[tuple[DraftEdit, Draft]] = []
    for layer in _with_bases(scenario, stored):
        settings |= layer.settings
        for edit in (_TYPES[each.kind](**vars(each)) for each in layer.edits):
            for by in edit.values.get("by", ("",)):
                try:
                    edit.apply(draft := _draft_for(by, network, drafts))
                    made.append((edit, draft))
                except Refused as refused:
                    why, fix = refused.args
                    problem = f"cannot {edit}{f' by {by}' * bool(by)}: {why}"
                    place = layer.file or f"scenario {layer.name!r}"
                    raise InputError(problem, file=place, row=edit.row, fix=fix) from None
    for edit, draft in made:
        edit.review(draft)
    edited = {by: draft.finished() for by, draft in drafts.items()}
    network = edited.pop("", network)
    if network.streets is not None and "walk" in edited:
        network = replace(network, streets=edited.pop("walk"))
    return replace(network, others=network.others | edited) if edited else network, settings


def warnings_of(scenario: Scenario, stored: Mapping[str, Scenario]) -> list[str]:
    """What the scenario, and those that it is built on, warn their users of."""
    chain = _with_bases(scenario, stored)
    return [f"In the scenario {each.name!r}: {each.warning}" for each in chain if each.warning]


def _draft_for(by: str, network: Network, drafts: dict[str, Draft]) -> Draft:
    """The draft of one way's network. The project's main one is kept under no name."""
    by = "" if by == network.way else by
    if by in drafts:
        return drafts[by]
    if by == "walk" and network.streets is not None:
        drafts[by] = Draft(network.streets, walked=True)
    elif not by or by in network.others:
        drafts[by] = Draft(network.others[by] if by else network)
    else:
        fix = "Leave that out of by, or import the project again with a network for it."
        raise Refused("the project has no such network", fix)
    return drafts[by]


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
