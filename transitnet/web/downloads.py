"""The files that the page offers, each with the command that writes it."""

from __future__ import annotations

import io
import tempfile
import zipfile
from dataclasses import dataclass
from pathlib import Path

from transitnet import Result, Study
from transitnet.api.map import in_plain_words
from transitnet.api.options import scenario_in
from transitnet.errors import LimitError
from transitnet.web.asking import Asking
from transitnet.web.commands import SKETCH_FILE
from transitnet.web.questions import OfDownload

MOST_DOWNLOADED_ZONES = 3000
"""In a skim or a report. The file passes through the memory of the server and of the browser."""
_WHOLE = {"skim": "skim.omx", "report": "report.html", "paper": "plan.pdf"}


@dataclass(frozen=True)
class Download:
    """A file, the command that writes it, and what there is to say of it."""

    name: str
    content: bytes
    command: str | None
    remarks: list[str]


def download(asking: Asking, asked: OfDownload) -> Download:
    """It is made in a folder of its own, which is then removed. Several files come as one ZIP."""
    if asked.what == "scenario":
        text = scenario_in(asked.scenario.as_dict(), like=asked.like).text if asked.scenario else ""
        return Download(SKETCH_FILE, text.encode(), None, [])
    with tempfile.TemporaryDirectory(prefix="transitnet-") as folder:
        path, line, remarks = _write(asking, asked, Path(folder))
        if len(files := sorted(path.parent.iterdir())) == 1:
            return Download(path.name, path.read_bytes(), line, remarks)
        with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
            for file in files:
                archive.write(file, file.name)
        return Download(f"{path.stem}.zip", packed.getvalue(), line, remarks)


def _write(asking: Asking, asked: OfDownload, folder: Path) -> tuple[Path, str, list[str]]:
    if asked.what == "gtfs":
        done = _weighted(asking).export(path := folder / "plan.zip", "gtfs")
        said = [
            in_plain_words(it, [str(path)])
            for it in done.summary["notes"] + done.summary["warnings"]
        ]
        return path, asking.command("export", path.name, format="gtfs"), said
    if asked.what == "layer":
        found: Result
        path = folder / ("change.gpkg" if asked.origin is None else "isochrones.gpkg")
        found, line = (
            asking.change(asked, path.name)
            if asked.origin is None
            else asking.isochrones(asked, asked.origin)
        )
        found.write(path)
        return path, line, []
    path, is_skim = folder / _WHOLE[asked.what], asked.what == "skim"
    to, within = (None, None) if is_skim or not asked.to else (asked.to, asked.within)
    line = asking.command("skim" if is_skim else "report", to=to, within=within, out=path.name)
    if (zones := len(asking.map.sheet["zoneIds"])) > MOST_DOWNLOADED_ZONES:
        problem = (
            f"{zones:,} zones are too many to download; the limit is {MOST_DOWNLOADED_ZONES:,}"
        )
        raise LimitError(problem, fix=f"Run this instead: {line}")
    if is_skim:
        _weighted(asking).write_skim(path, progress=asking.progress)
    else:
        _weighted(asking).report(path, to=to, within=within, progress=asking.progress)
    return path, line, []


def _weighted(asking: Asking) -> Study:
    """In the project's own generalised cost, and under the scenario's name if it has one."""
    study = asking.study.replace(quickest=False, warm=False)
    return study.replace(scenario=asking.name) if asking.name else study
