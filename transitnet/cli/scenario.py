"""``transitnet scenario``."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from transitnet.cli import console, options
from transitnet.errors import InputError, UsageError, counted

if TYPE_CHECKING:
    from transitnet.model.scenario import Scenario
    from transitnet.store.store import Stored

app = typer.Typer(no_args_is_help=True)

_Name = Annotated[str, typer.Argument(metavar="NAME", help="The scenario's name.")]


@app.callback()
def _about() -> None:
    """Keep what-if scenarios: lists of edits that leave the base network as it is.

    \b
    Example:
      transitnet scenario add city.gpkg no_tram no_tram.toml
      transitnet compare city.gpkg base no_tram
    """


@app.command()
def add(
    project: options.ProjectName,
    name: _Name,
    file: Annotated[Path, typer.Argument(metavar="FILE.toml", help="The edits.")],
    as_json: options.Json = False,
) -> None:
    """Check a scenario against the network and store it, in place of any of that name.

    \b
    Example:
      transitnet scenario add city.gpkg no_tram no_tram.toml
    where no_tram.toml holds:
      [[edit]]
      action = "close"
      route = "T1"
    """
    from transitnet.prepare.scenario import apply_scenario
    from transitnet.readers.inputs.scenario import read_scenario
    from transitnet.store.store import Store

    if name.lower().endswith(".toml") and not file.exists():
        fix = "Write it like: transitnet scenario add city.gpkg no_tram no_tram.toml"
        raise UsageError("the name comes before the file", fix=fix)
    store, scenario = Store.open(project), read_scenario(file, name)

    def check(stored: Stored) -> None:
        apply_scenario(stored.network, scenario, stored.scenarios)
        for built in stored.scenarios.built_on(name):
            apply_scenario(stored.network, stored.scenarios[built], stored.scenarios)

    replaced = store.save_scenario(scenario, check)
    done = f"{'Replaced' if replaced else 'Stored'} the scenario {name!r}: {_in_brief(scenario)}."
    result = {"project": store.name, "replaced": replaced} | _described(scenario)
    console.finish(as_json, result, [done])


@app.command("list")
def list_(project: options.ProjectName, as_json: options.Json = False) -> None:
    """List the stored scenarios, and say which no longer fit the network.

    \b
    Example:
      transitnet scenario list city.gpkg
    """
    from transitnet.prepare.scenario import apply_scenario
    from transitnet.store.store import Store

    store = Store.open(project)
    stored = store.load()
    listed, rows = [], []
    for name in stored.scenarios:
        entry: dict[str, Any] = {"name": name, "base": None, "edits": [], "parameters": {}}
        try:
            scenario = stored.scenarios[name]
            entry = _described(scenario)
            apply_scenario(stored.network, scenario, stored.scenarios)
            listed.append(entry | {"error": None})
            rows.append((name, _in_brief(scenario)))
        except InputError as error:
            listed.append(entry | {"error": str(error)})
            rows.append((name, f"cannot be used. {error}"))
    lines = console.table(rows, indent="") or [f"{store.name} has no scenarios."]
    console.finish(as_json, {"project": store.name, "scenarios": listed}, lines)


@app.command()
def show(project: options.ProjectName, name: _Name, as_json: options.Json = False) -> None:
    """Print a scenario as it was written.

    \b
    Example:
      transitnet scenario show city.gpkg no_tram > no_tram.toml
    """
    from transitnet.store.store import Store

    store = Store.open(project)
    stored = store.load_scenarios()
    stored.require(name)
    text = stored.texts[name]
    result = {"project": store.name, "text": text} | _described(stored[name]) if as_json else {}
    console.finish(as_json, result, [text.removesuffix("\n")])


@app.command()
def drop(project: options.ProjectName, name: _Name, as_json: options.Json = False) -> None:
    """Remove a scenario that no other is built on.

    \b
    Example:
      transitnet scenario drop city.gpkg no_tram
    """
    from transitnet.store.store import Store

    store = Store.open(project)
    store.drop_scenario(name)
    console.finish(as_json, {"project": store.name, "name": name}, [f"Dropped {name!r}."])


