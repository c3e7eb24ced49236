"""A project's stored scenarios."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Mapping, Sequence
from types import EllipsisType
from typing import Any

from transitnet.api.memory import MemoryStore
from transitnet.api.options import scenario_in
from transitnet.api.prepared import Prepared
from transitnet.errors import InputError, UsageError, counted
from transitnet.keywords import Edits
from transitnet.model.scenario import Scenario
from transitnet.results.result import Result
from transitnet.results.text import table
from transitnet.store.contents.scenarios import Seen, StoredScenarios, check_scenario_name
from transitnet.store.store import Store, Stored


def add(
    store: Store | MemoryStore,
    name: str,
    edits: Edits,
    previous: str | None | EllipsisType = ...,
    like: str | None = None,
) -> Result:
    """The answer of ``Project.add_scenario``."""
    scenario = scenario_in(edits, name, like)
    replaced = name in keep(store, [scenario], {} if previous is ... else {name: previous})
    done = f"{'Replaced' if replaced else 'Stored'} the scenario {name!r}: {_in_brief(scenario)}."
    record = {"project": store.name, "replaced": replaced, "text": scenario.text}
    return Result(record | _described(scenario), [done])


def keep(store: Store | MemoryStore, new: Sequence[Scenario], seen: Seen) -> list[str]:
    """Store all the scenarios or none, and return the names that were there before.

    They, and all that are built on them, must fit the network.
    """
    from transitnet.prepare.scenario import apply_scenario

    before: list[str] = []

    def change(stored: Stored) -> StoredScenarios:
        before.extend(stored.scenarios)
        after, given = stored.scenarios.adding(new, seen), {each.name: each for each in new}
        built = {name for each in given for name in after.built_on(each)} - given.keys()
        for scenario in (*new, *(after[name] for name in sorted(built))):
            apply_scenario(stored.network, scenario, after)
        return after

    store.change_scenarios(change)
    return before


def on_top_of(study: Prepared, edits: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    """A scenario that makes some edits after any that the study has."""
    edited, whole = study.options.scenario, dict[str, Any]()
    if edited is not None:
        whole = (
            {"base": edited.edits.name} if edited.is_stored else tomllib.loads(edited.edits.text)
        )
    return whole | {"edit": [*whole.get("edit", ()), *edits]}


def check_new_name(study: Prepared, name: str) -> None:
    """Refuse a name that a scenario on top of the study's cannot be stored under."""
    check_scenario_name(name, UsageError)
    stored, edited = study.snapshot.stored.scenarios, study.options.scenario
    used = edited and (edited.edits.name if edited.is_stored else edited.edits.base)
    if used and name in stored and used in (name, *stored.built_on(name)):
        fix = "Give the new one another name."
        raise UsageError(f"the study uses the scenario {name!r}, so cannot replace it", fix=fix)


def checked(store: Store | MemoryStore) -> Result:
    """Each scenario, with the reason if it no longer fits."""
    from transitnet.prepare.scenario import apply_scenario

    stored = store.load()
    listed, rows = [], []
    for name in stored.scenarios:
        entry: dict[str, Any] = {"name": name, "base": None, "edits": [], "parameters": {}}
        try:
            scenario = stored.scenarios[name]
            entry = _described(scenario)
            apply_scenario(stored.network, scenario, stored.scenarios)
            listed.append(entry | {"error": None})
            rows.append((name, ". ".join(filter(None, (_in_brief(scenario), scenario.warning)))))
        except InputError as error:
            listed.append(entry | {"error": str(error)})
            rows.append((name, f"cannot be used. {error}"))
    lines = table(rows, indent="") or [f"{store.name} has no scenarios."]
    return Result({"project": store.name, "scenarios": listed}, lines)


def show(store: Store | MemoryStore, name: str) -> Result:
    """A scenario as it was written, even if it can no longer be read."""
    stored = store.load_scenarios()
    stored.require(name)
    text = stored.texts[name]
    try:
        described = _described(stored[name])
    except InputError as error:
        described = {"name": name, "error": str(error)}
    return Result(
        {"project": store.name, "text": text} | described,
        re.split(r"\r?\n", text.removesuffix("\n").removesuffix("\r")),
    )


def _described(scenario: Scenario) -> dict[str, Any]:
    edits = [edit.as_json() for edit in scenario.edits]
    about = {"name": scenario.name, "base": scenario.base}
    about |= {"warning": scenario.warning} if scenario.warning else {}
    return about | {"edits": edits, "parameters": scenario.settings}


def _in_brief(scenario: Scenario) -> str:
    counts = {"edit": len(scenario.edits), "parameter": len(scenario.settings)}
    parts = [counted(count, what) for what, count in counts.items() if count]
    return ", ".join(parts + ([f"on top of {scenario.base!r}"] if scenario.base else []))
