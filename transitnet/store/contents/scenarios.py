"""Parameters and scenarios, to and from their tables. Both are kept as a planner writes them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress

import sqlalchemy as sa

from transitnet.errors import InputError, StoreError, TransitnetError, did_you_mean
from transitnet.model.parameters import Settings, check_settings
from transitnet.model.scenario import BASE, Scenario
from transitnet.readers.inputs.scenario import parse_scenario
from transitnet.store import schema
from transitnet.store.tables.project_tables import Tables

Seen = Mapping[str, str | None]
"""By name, the text that a caller last saw of a scenario, or None if it saw none."""


def check_scenario_name(name: object, error: type[TransitnetError] = InputError) -> None:
    """Refuse a name that no scenario can be stored under."""
    if not isinstance(name, str) or not name.strip() or "\0" in name:
        fix = "Give a name like plan_2030."
    elif name == BASE or name.lower().endswith(".toml"):
        fix = f"{BASE!r} means no scenario, and NAME.toml a file. Give another name."
    else:
        return
    raise error(f"a scenario cannot be named {name!r}", fix=fix)


class StoredScenarios(Mapping[str, Scenario]):
    """Scenarios by name, each parsed when asked for: a spoiled one holds up no other work."""

    def __init__(self, project: str, texts: dict[str, str]) -> None:
        self.project = project
        self.texts = texts

    def __getitem__(self, name: str) -> Scenario:
        place = f"{self.project}, table scenarios, {name!r}"
        return parse_scenario(self.texts[name], name, file=place)

    def __contains__(self, name: object) -> bool:
        return name in self.texts

    def __iter__(self) -> Iterator[str]:
        return iter(self.texts)

    def __len__(self) -> int:
        return len(self.texts)

    def built_on(self, name: str) -> list[str]:
        """The scenarios that have this one as their base, or their base's base."""
        bases = {}
        for other in self.keys() - {name}:
            with suppress(InputError):
                bases[other] = self[other].base
        built = [name]
        for base in built:
            built += sorted(other for other in bases if bases[other] == base)
        return built[1:]

    def require(self, name: str) -> None:
        """Refuse a name that no scenario has."""
        if name not in self:
            known = f"It has {', '.join(map(repr, self))}." if self else "It has none."
            fix = did_you_mean(name, self) + known
            raise InputError(f"there is no scenario {name!r}", file=self.project, fix=fix)

    def adding(self, new: Iterable[Scenario], seen: Seen) -> StoredScenarios:
        """With these in place of any of their names, unless one has changed since it was seen."""
        texts = {scenario.name: scenario.text for scenario in new}
        for name in texts:
            check_scenario_name(name)
        for name, before in seen.items():
            if (now := self.texts.get(name)) != before:
                what = "added" if before is None else "dropped" if now is None else "changed"
                problem = f"someone else has {what} the scenario {name!r} meanwhile"
                fix = "Nothing was saved. Give yours another name, or open theirs and edit that."
                raise StoreError(problem, file=self.project, fix=fix)
        return StoredScenarios(self.project, self.texts | texts)

    def without(self, name: str) -> StoredScenarios:
        """Less one that no other is built on."""
        self.require(name)
        if built := self.built_on(name):
            problem = f"the scenario {name!r} is the base of {', '.join(map(repr, built))}"
            raise InputError(problem, file=self.project, fix="Drop that first.")
        rest = {other: text for other, text in self.texts.items() if other != name}
        return StoredScenarios(self.project, rest)


def read_scenarios(tables: Tables) -> StoredScenarios:
    """The project's scenarios."""
    rows = tables.read(schema.scenarios)
    texts = dict(zip(rows["name"], rows["definition"], strict=True))
    return StoredScenarios(tables.database.name, texts)


def write_scenarios(tables: Tables, new: StoredScenarios) -> None:
    """Make the table hold these, and touch no row that it need not."""
    table, old = schema.scenarios, read_scenarios(tables).texts
    for name in old.keys() - new.texts.keys():
        tables.connection.execute(sa.delete(table).where(table.c.name == name))
    for name, text in new.texts.items():
        if old.get(name) != text:
            _set(tables, table.c.definition, name, text)


def read_settings(tables: Tables) -> Settings:
    """The stored parameters."""
    rows = tables.read(schema.parameters)
    settings: Settings = {}
    for fid, name, value in zip(rows["fid"], rows["name"], rows["value"], strict=True):
        settings |= check_settings({name: value}, file=f"{rows.place}, row with fid {fid}")
    return settings


def write_settings(tables: Tables, settings: Settings) -> None:
    """Set these parameters, and leave the rest."""
    for name, value in settings.items():
        _set(tables, schema.parameters.c.value, name, str(value).lower())


def _set(tables: Tables, column: sa.Column[str], name: str, value: str) -> None:
    table, execute = column.table, tables.connection.execute
    tables.require(table)
    if not execute(sa.update(table).where(table.c.name == name).values({column: value})).rowcount:
        execute(sa.insert(table), {"name": name, column.name: value})
