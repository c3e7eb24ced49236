"""Each route's answer: a call of the API, what the map makes of it, and the same as a command."""

from __future__ import annotations

import math
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from transitnet import Change, Isochrones, Project, Study
from transitnet.api.map import default_title
from transitnet.errors import LimitError, UsageError
from transitnet.web import questions as ask
from transitnet.web.commands import SKETCH_FILE, command, place_word, scenario_word
from transitnet.web.jobs import Job
from transitnet.web.studies import Studies

MOST_DOWNLOADED_ZONES = 3000
"""In a skim or a report. The file passes through the memory of the server and of the browser."""
_USUAL_LIMITS = (6, 9, 15, 30, 45, 60, 90, 120, 180, 240)
Json = dict[str, Any]


@dataclass(frozen=True)
class Download:
    """A file, and the command that writes it."""

    name: str
    content: bytes
    command: str | None


class Answers:
    """Nothing here belongs to one tab: each request brings all that it depends on."""

    def __init__(self, project: Project) -> None:
        self._project, self._studies = project, Studies(project)

    def project(self) -> Json:
        """What the page offers."""
        project = self._project
        columns = list(project.zones.select_dtypes("number"))
        places = [name for name in columns if name.casefold() not in ("population", "pop")]
        to = next((name for name in places if name.casefold() == "jobs"), None)
        return {
            "name": project.name,
            "title": default_title(project.name),
            "ways": project.info().summary["travel_by"],
            "columns": columns,
            "to": to or next(iter(places + columns), None),
            "scenarios": project.scenarios,
        }

    def map(self, asked: ask.OfMap, job: Job) -> Json:
        """With a time limit that suits it. Finding that warms the study up, too."""
        base, _ = self._studies.both(asked, job)
        drawn = base.map()
        skim = base.times_from(drawn.sheet["zoneIds"][drawn.sheet["centralZone"]])
        times = sorted(it for it in skim[skim.matrices[0]][0].tolist() if it > 0)
        median = times[len(times) // 2] if times else 45
        within = min(_USUAL_LIMITS, key=lambda limit: abs(math.log(limit / median)))
        return drawn.sheet | {"within": within}

    def edits(self, asked: ask.OfStudy, job: Job) -> Json:
        """What the scenario closes, changes and adds."""
        base, study = self._studies.both(asked, job)
        return _answer(base, job, edits=base.map().edits(study))

    def pick(self, asked: ask.OfPick, job: Job) -> Json:
        """Routes, or a stretch of road."""
        base, study = self._studies.both(asked, job)
        if asked.route is not None:
            return _answer(base, job, found=base.map().route(study, asked.route))
        return _answer(base, job, found=base.map().near(study, asked.point, asked.reach))

    def times(self, asked: ask.OfTimes, job: Job) -> Json:
        """From a place to each zone."""
        base, study = self._studies.both(asked, job)
        skim = study.times_from(asked.origin, progress=job.progress)
        return _answer(base, job, views=[base.map().times(skim, asked.to, asked.within)])

    def isochrones(self, asked: ask.OfTimes, job: Job) -> Json:
        """At a third, two thirds and all of the limit."""
        base, study = self._studies.both(asked, job)
        found, line = self._isochrones(study, asked, asked.origin, job)
        return _answer(base, job, isochrones=base.map().isochrones(found), command=line)

    def _isochrones(
        self, study: Study, asked: ask.OfChange, origin: ask.Place, job: Job
    ) -> tuple[Isochrones, str]:
        within = ",".join(f"{asked.within * part / 3:.4g}" for part in (1, 2, 3))
        flags = {"within": within, "out": "isochrones.gpkg"}
        line = command("isochrones", self._project.name, asked, place_word(origin), **flags)
        return study.isochrones(origin, within=within, progress=job.progress), line

    def journey(self, asked: ask.OfJourney, job: Job) -> Json:
        """Between two places."""
        base, study = self._studies.both(asked, job)
        ends = asked.origin, asked.destination
        line = command("explain", self._project.name, asked, *map(place_word, ends), quickest=True)
        return _answer(base, job, journey=base.map().journey(study.explain(*ends)), command=line)

    def change(self, asked: ask.OfChange, job: Job) -> Json:
        """Who gains and who loses."""
        base, study = self._studies.both(asked, job)
        found, line = self._change(base, study, asked, job)
        views = base.map().change(found)
        return _answer(base, job, views=views, summary=found.summary, command=line)

    def _change(
        self, base: Study, study: Study, asked: ask.OfChange, job: Job, out: str | None = None
    ) -> tuple[Change, str]:
        if (name := scenario_word(asked)) is None:
            raise UsageError("there is nothing to show yet", fix="Click the map, or make a change.")
        reach: Json = {"to": asked.to, "within": asked.within} if asked.to else {}
        flags = {"scenario": None, "quickest": True, **reach, "out": out}
        line = command("compare", self._project.name, asked, "base", name, **flags)
        return base.compare(study, **reach, progress=job.progress), line

    def scenarios(self, asked: ask.Question, job: Job) -> Json:
        """The names of those that are stored."""
        return {"scenarios": self._project.scenarios}

    def open(self, asked: ask.ToOpen, job: Job) -> Json:
        """A stored scenario."""
        text, values = self._studies.contents(asked.name)
        return {"text": text, "scenario": values}

    def save(self, asked: ask.ToSave, job: Job) -> Json:
        """The only route that writes to the project."""
        project, values = self._project, asked.scenario.as_dict()
        self._studies.check_parameters(asked.scenario.params)
        saved = project.add_scenario(asked.name, values, previous=asked.previous)
        return {"text": saved.summary["text"], "scenarios": project.scenarios}

    def download(self, asked: ask.OfDownload, job: Job) -> Download:
        """A file, made in a folder of its own that is then removed."""
        base, study = self._studies.both(asked, job)
        if asked.what == "scenario":
            return Download(SKETCH_FILE, (study.scenario_text or "").encode(), None)
        with tempfile.TemporaryDirectory(prefix="transitnet-") as folder:
            if asked.what != "layer":
                name, line = self._write_whole(base, study, asked, Path(folder), job)
            else:
                name = "change.gpkg" if asked.origin is None else "isochrones.gpkg"
                found, line = (
                    self._change(base, study, asked, job, name)
                    if asked.origin is None
                    else self._isochrones(study, asked, asked.origin, job)
                )
                found.write(Path(folder, name))
            return Download(name, Path(folder, name).read_bytes(), line)

    def _write_whole(
        self, base: Study, study: Study, asked: ask.OfDownload, folder: Path, job: Job
    ) -> tuple[str, str]:
        """A skim or a report, in the project's own generalised cost."""
        name = "skim.omx" if asked.what == "skim" else "report.html"
        reach: Json = {}
        if asked.what == "report" and asked.to:
            reach = {"to": asked.to, "within": asked.within}
        line = command(asked.what, self._project.name, asked, **reach, out=name)
        if (zones := len(base.map().sheet["zoneIds"])) > MOST_DOWNLOADED_ZONES:
            problem = (
                f"{zones:,} zones are too many to download; the limit is {MOST_DOWNLOADED_ZONES:,}"
            )
            raise LimitError(problem, fix=f"Run this instead: {line}")
        weighted = study.replace(quickest=False, warm=False)
        write = weighted.write_skim if asked.what == "skim" else weighted.report
        write(folder / name, **reach, progress=job.progress)
        return name, line


def _answer(base: Study, job: Job, **parts: Any) -> Json:
    """``sheet`` tells the page if its map is out of date."""
    return parts | {"sheet": base.map().sheet["id"], "warnings": list(dict.fromkeys(job.warnings))}
