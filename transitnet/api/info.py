"""What a project holds, and whether what was made from it is up to date."""

from __future__ import annotations

import warnings
from collections import Counter
from typing import Any

from transitnet.api.contents import network_counts, parameter_text
from transitnet.errors import InputError, TransitnetWarning
from transitnet.model.arrays import fingerprint
from transitnet.model.network import Network
from transitnet.results.result import Result
from transitnet.results.text import table
from transitnet.routers.decomposition import network_fingerprint, other_networks
from transitnet.store.contents.runs import Run
from transitnet.store.loading.loader import Stored
from transitnet.store.versions import VERSIONS
from transitnet.wording import worded


def info(name: str, stored: Stored, decomposed_from: dict[str, str], runs: list[Run]) -> Result:
    """The answer of ``Project.info``."""
    record = {
        "project": name,
        "version": stored.version,
        "imported_under": stored.imported_under,
        "sources": stored.sources,
        **_counts(stored.network),
        "zones": len(stored.zones or ()),
        "zone_columns": list(stored.zones.attributes) if stored.zones else [],
        "decomposition": _decomposition(stored.network, decomposed_from),
        "parameters": stored.settings,
        "scenarios": list(stored.scenarios),
        "runs": _runs(runs, stored),
        "notes": [str(note) for note in stored.notes],
    }
    return Result(record, _lines(record))


def _counts(network: Network) -> dict[str, Any]:
    transit, streets = network.transit, network.streets
    counts = network_counts(network) | {
        "geographic": network.geographic,
        "costs": list(network.links.costs) if len(network.links) else [],
    }
    if transit is None:
        return counts
    return counts | {
        "modes": dict(Counter(transit.routes.modes.tolist()).most_common()),
        "fares": transit.fares.known,
        "street_nodes": len(streets.nodes) if streets else 0,
    }


def _decomposition(network: Network, made_from: dict[str, str]) -> str | None:
    """Current only if every stored one is."""
    if not made_from:
        return None
    every = {"": network, **other_networks(network)}
    now = {mode: network_fingerprint(each) for mode, each in every.items()}
    fresh = all(now.get(mode) == made_from[mode] for mode in made_from)
    return "current" if fresh else "stale"


def _runs(runs: list[Run], stored: Stored) -> list[dict[str, Any]]:
    return [
        {
            "name": run.name,
            "table": run.table,
            "saved": run.saved,
            "matrices": run.matrices,
            **{key: run.metadata.get(key) for key in ("scenario", "method", "date", "period")},
            "parameters": run.metadata.get("parameters"),
            "fingerprint": run.fingerprint,
            "stale": _fingerprint_now(run, stored) != run.fingerprint,
        }
        for run in runs
    ]


def _fingerprint_now(run: Run, stored: Stored) -> str | None:
    """Of what the run would be made from today; None if its scenario is gone or no longer fits."""
    from transitnet.prepare.scenario import apply_scenario
    from transitnet.readers.inputs.scenario import parse_scenario

    name, text = run.metadata.get("scenario"), run.metadata.get("scenario_text")
    if name is None:
        return fingerprint(stored.network, stored.zones)
    try:
        scenario = parse_scenario(text, name) if text else stored.scenarios[name]
        with warnings.catch_warnings(action="ignore", category=TransitnetWarning):
            network, _ = apply_scenario(stored.network, scenario, stored.scenarios)
    except (KeyError, InputError):
        return None
    return fingerprint(network, stored.zones)


def _lines(result: dict[str, Any]) -> list[str]:
    def counted(key: str, details: Any = ()) -> str:
        number = result.get(key)
        return f"{number:,}" + (f" ({', '.join(details)})" if details else "") if number else ""

    transit = result["kind"] == "transit"
    modes = [f"{count:,} {mode or 'other'}" for mode, count in result.get("modes", {}).items()]
    settings = (f"{name}={parameter_text(value)}" for name, value in result["parameters"].items())
    states = {None: "none", "current": "current", "stale": "stale: run `transitnet decompose`"}
    rows = [
        ("imported from", ", ".join(result["sources"])),
        ("stops" if transit else "nodes", counted("nodes")),
        ("links", counted("links", result["costs"])),
        ("routes", counted("routes", modes)),
        ("patterns", counted("patterns")),
        ("trips", counted("trips")),
        ("service", result.get("service")),
        ("fares", "known" if result.get("fares") else ""),
        ("street links", counted("street_links")),
        ("travel by", ", ".join(result["travel_by"])),
        ("zones", counted("zones", result["zone_columns"]) or "none"),
        ("decomposition", states[result["decomposition"]]),
        ("parameters", ", ".join(settings)),
        ("scenarios", ", ".join(result["scenarios"])),
    ]
    lines = [f"{result['project']}: a {'transit' if transit else 'link'} network"]
    lines += table(row for row in rows if row[1])
    if result["runs"]:
        runs = [
            (
                run["name"],
                run["table"],
                run["scenario"] or "base",
                run["saved"],
                "stale" * run["stale"],
            )
            for run in result["runs"]
        ]
        lines += [
            "Saved runs:",
            *table([("name", "table", "scenario", "saved", ""), *runs]),
        ]
    if result["imported_under"] != VERSIONS[-1]:
        gains = "other ways to travel, turns, capacities and timetable detail"
        advice = f"Import it again with --replace to get {gains}."
        lines.append(f"It was imported by an older release. {worded(advice)}")
    if result["notes"]:
        lines += ["Notes on the import:", *(f"  {worded(note)}" for note in result["notes"])]
    return lines
