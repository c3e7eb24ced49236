"""``transitnet skim``."""

import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from transitnet.cli import console
from transitnet.cli.options import (
    Between,
    CostOptions,
    Intrazonal,
    Json,
    Scheduler,
    Source,
    Threads,
    open_source,
    output,
    split_list,
    with_cost_options,
)
from transitnet.errors import UsageError

if TYPE_CHECKING:
    from transitnet.model.setup import Setup
    from transitnet.project import Project
    from transitnet.routers.plan import SkimPlan
    from transitnet.store.store import Stored
    from transitnet.writers.skim import Written

MANY_UNREACHABLE = 0.05
"""With more than this share of pairs unreachable, the skim says why."""


@with_cost_options()
def command(
    source: Source,
    costs: CostOptions,
    out: Annotated[Path | None, output("A .omx, .csv or .parquet file.")] = None,
    between: Between = "zones",
    matrices: Annotated[str | None, typer.Option(metavar="NAME,...", help="Default: all.")] = None,
    intrazonal: Intrazonal = "zero",
    unreachable: Annotated[
        float | None, typer.Option(metavar="VALUE", help="Write this in unreachable cells.")
    ] = None,
    save: Annotated[
        str | None, typer.Option(metavar="NAME", help="Keep the skim in the project's database.")
    ] = None,
    resume: Annotated[bool, typer.Option("--resume", help="Finish an interrupted run.")] = False,
    threads: Threads = None,
    scheduler: Scheduler = None,
    as_json: Json = False,
) -> None:
    """Compute origin-destination cost matrices.

    \b
    Example:
      transitnet skim city.gpkg --date 2019-05-07 --period 07:00-09:00 -o am.omx
    """
    if out is None and (save is None or resume or scheduler or unreachable is not None):
        raise UsageError("there is no output file", fix="Give one, like -o am.omx.")
    started = time.perf_counter()
    from transitnet.routers.choice import plan_skim
    from transitnet.routers.plan import with_reach
    from transitnet.writers.skim import check_output, write_skim

    if out is not None:
        check_output(out)
    project = open_source(source)
    if save is not None:
        project._writable()
    stored = project._load()
    setup = costs.setup(project, between=between, intrazonal=intrazonal, stored=stored)
    loading = time.perf_counter() - started
    names = split_list(matrices)
    plan = plan_skim(setup, with_reach(names), threads)
    console.note(*plan.notes)
    console.warn(*plan.warnings)
    result: dict[str, Any] = plan.metadata | {
        "centroids": len(plan.ids),
        "matrices": list(dict.fromkeys(names or plan.names)),
        "notes": list(plan.notes),
        "warnings": list(plan.warnings),
        "seconds": {"load": loading} | plan.seconds,
    }
    if out is not None:
        with console.progress("Skimming") as progress:
            written = write_skim(
                plan,
                out,
                matrices=result["matrices"],
                unreachable=unreachable,
                threads=threads,
                scheduler=scheduler,
                resume=resume,
                progress=progress,
            )
        _add_written(result, setup, written)
    if save is not None:
        started = time.perf_counter()
        result["table"] = _save(project, stored, setup, plan, save, costs.scenario, threads)
        result["seconds"]["save"] = time.perf_counter() - started
    console.finish(as_json, result, _summary(result))


def _add_written(result: dict[str, Any], setup: "Setup", written: "Written") -> None:
    share = written.reachable / written.pairs if written.pairs else 1.0
    result |= {
        "output": str(written.files[0]),
        "files": [str(file) for file in written.files],
        "pairs": written.pairs,
        "reachable_pairs": written.reachable,
        "reachable_share": share,
    }
    if "fare" in result["matrices"]:
        result["unpriced_pairs"] = written.unpriced
    result["seconds"] |= written.seconds
    result["notes"] += written.notes
    console.note(*written.notes)
    if 1 - share > MANY_UNREACHABLE:
        from transitnet.analyses.check import main_cause

        cause = main_cause(setup, written.reached_from, written.reached_to)
        result["warnings"].append(f"{1 - share:.0%} of pairs are unreachable. {cause}")
        console.warn(result["warnings"][-1])


def _save(
    project: "Project",
    stored: "Stored",
    setup: "Setup",
    plan: "SkimPlan",
    name: str,
    scenario: str | None,
    threads: int | None,
) -> str:
    from transitnet.engine.blocks import map_on_threads
    from transitnet.model.arrays import fingerprint
    from transitnet.project import scenario_named

    metadata, edits = plan.metadata, scenario_named(scenario, stored)
    if edits is not None and scenario not in stored.scenarios:
        metadata = metadata | {"scenario_text": edits.text}
    blocks = map_on_threads(plan.block, plan.firsts, threads)
    made_from = fingerprint(setup.network, stored.zones)
    with console.progress("Saving"):
        return project._writable().save_run(name, plan.ids, plan.names, metadata, made_from, blocks)


def _summary(result: dict[str, Any]) -> list[str]:
    when = f"{result['date']} {result['period']}" if result["date"] else None
    rows = [
        ("method", result["method"]),
        ("service", when),
        ("scenario", result["scenario"]),
        ("centroids", f"{result['centroids']:,}"),
        ("matrices", ", ".join(result["matrices"])),
    ]
    if "pairs" in result:
        share = console.percent(result["reachable_pairs"], result["pairs"])
        rows.append(("reachable", f"{share} of {result['pairs']:,} pairs"))
    if result.get("unpriced_pairs"):
        rows.append(
            ("no fare", f"{result['unpriced_pairs']:,} reachable pairs that no rule prices")
        )
    rows.append(("seconds", console.phases(result["seconds"])))
    lines = [f"Wrote {', '.join(result['files'])}"] if "files" in result else []
    lines += [f"Saved as the table {result['table']}"] if "table" in result else []
    return lines + console.table(row for row in rows if row[1])
