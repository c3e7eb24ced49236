"""``transitnet demo``."""

import contextlib
import io
import json
import shlex
import shutil
from pathlib import Path
from typing import Annotated

import typer

from transitnet.cli import console
from transitnet.cli.commands import serve
from transitnet.cli.flags import argument, switch
from transitnet.cli.run import Run, command
from transitnet.errors import OutputError

_INPUTS = ("gtfs", "zones.csv", "demand.csv", "scenario.toml")
_OUTPUTS = ("town.gpkg", "am.omx", "report.html")
_MARK = ".transitnet-demo"
"""Says that the folder's files are the demo's own, and may be written again."""
_STEPS = (
    "import town.gpkg gtfs --replace",
    "zones town.gpkg zones.csv",
    "decompose town.gpkg",
    "skim town.gpkg --period 07:00-09:00 -o am.omx",
    "explain town.gpkg 20 150",
    "scenario add town.gpkg west_bus scenario.toml",
    "compare town.gpkg base west_bus --demand demand.csv",
    "report town.gpkg --scenario west_bus --to jobs --within 30,45 --demand demand.csv "
    "--title 'Eastmere (an invented town)' -o report.html",
)


@command()
def demo(
    run: Run,
    context: typer.Context,
    folder: Annotated[Path, argument("[DIR]", "Where to work.")] = Path("demo"),
    then_serve: Annotated[
        bool, switch("--serve", "Then open the town in a browser, to sketch routes.")
    ] = False,
    port: serve.Port = None,
    no_open: serve.NoOpen = False,
) -> None:
    """Take a small invented town from its GTFS feed to a skim, a what-if and a map.

    \b
    Example:
      transitnet demo
    """
    if then_serve:
        serve.require_web()
    _copy_inputs(folder)
    results, transitnet = {}, context.find_root().command
    with contextlib.chdir(folder):
        for step in _STEPS:
            words = shlex.split(step)
            if run.as_json:
                with contextlib.redirect_stdout(io.StringIO()) as printed:
                    transitnet.main([*words, "--json"], standalone_mode=False)
                results[words[0]] = json.loads(printed.getvalue())
            else:
                console.finish(False, {}, ["", f"$ transitnet {step}"])
                transitnet.main(words, standalone_mode=False)
    files = [folder / name for name in _OUTPUTS]
    lines = ["", f"All of it is in {folder}. Open {files[-1]} in a browser."]
    record = {"output": folder, "files": files, "steps": results}
    if then_serve:
        serve.until_stopped(str(files[0]), port, no_open, None, run.as_json, record, lines)
    else:
        console.finish(run.as_json, record, lines)


def _copy_inputs(folder: Path) -> None:
    """Inputs that are there from an earlier run are kept, with any edits."""
    taken = [name for name in (*_INPUTS, *_OUTPUTS) if (folder / name).exists()]
    if taken and not (folder / _MARK).exists():
        problem = f"the demo would use or replace {taken[0]}, which is not its own"
        raise OutputError(problem, file=folder, fix="Give a new folder.")
    folder.mkdir(parents=True, exist_ok=True)
    (folder / _MARK).touch()
    package = Path(__file__).parents[2]
    home = package if (package / "sample_networks").is_dir() else package.parent
    town = home / "sample_networks" / "town"
    for source in (*(town / "gtfs").glob("*.txt"), *(town / name for name in _INPUTS[1:])):
        target = folder / source.relative_to(town)
        if not target.exists():
            target.parent.mkdir(exist_ok=True)
            shutil.copyfile(source, target)
