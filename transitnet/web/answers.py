"""Each route's answer: a call of the API, what the map makes of it, and the same as a command."""

from __future__ import annotations

import math

from transitnet import Project
from transitnet.api.map import default_title
from transitnet.errors import StoreError, UsageError
from transitnet.keywords import STUDY_OPTIONS
from transitnet.web import questions as ask
from transitnet.web.asking import Asking, Json
from transitnet.web.commands import place_word
from transitnet.web.downloads import Download, download
from transitnet.web.headways import better_headways
from transitnet.web.jobs import Job
from transitnet.web.studies import Studies

_USUAL_LIMITS = (6, 9, 15, 30, 45, 60, 90, 120, 180, 240)
_POPULATION = ("population", "pop")


class Answers:
    """Nothing here belongs to one tab: each request brings all that it depends on."""

    def __init__(self, project: Project) -> None:
        self._project, self._studies = project, Studies(project)

    def project(self) -> Json:
        """What the page offers."""
        project = self._project
        columns = list(project.zones.select_dtypes("number"))
        places = [name for name in columns if name.casefold() not in _POPULATION]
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
        times = []
        if drawn.sheet["routes"] or not drawn.sheet["warnings"]:  # or else nothing runs
            skim = base.times_from(drawn.sheet["zoneIds"][drawn.sheet["centralZone"]])
            times = sorted(it for it in skim[skim.matrices[0]][0].tolist() if it > 0)
        median = times[len(times) // 2] if times else 45
        within = min(_USUAL_LIMITS, key=lambda limit: abs(math.log(limit / median)))
        return drawn.sheet | {"within": within}

    def _asking(self, asked: ask.OfStudy, job: Job) -> Asking:
        return Asking(self._studies, self._project.name, asked, job)

    def _population(self) -> str | None:
        return next((it for it in self._project.zones if it.casefold() in _POPULATION), None)

    def edits(self, asked: ask.OfStudy, job: Job) -> Json:
        """What the scenario closes, changes and adds: as lines, and in words."""
        it = self._asking(asked, job)
        return it.answer(edits=it.map.edits(it.study), sentences=it.map.sentences(it.study))

    def pick(self, asked: ask.OfPick, job: Job) -> Json:
        """Routes, or a stretch of road."""
        it = self._asking(asked, job)
        if asked.route is not None:
            return it.answer(found=it.map.route(it.study, asked.route))
        return it.answer(found=it.map.near(it.study, asked.point, asked.reach))

    def times(self, asked: ask.OfTimes, job: Job) -> Json:
        """From a place to each zone."""
        it = self._asking(asked, job)
        skim = it.study.times_from(asked.origin, progress=job.progress)
        views, line = [it.map.times(skim, asked.to, asked.within)], None
        if asked.to:
            counted = ",".join(dict.fromkeys(filter(None, (asked.to, self._population()))))
            line = it.command(
                "access", from_=place_word(asked.origin), to=counted, within=asked.within
            )
        return it.answer(views=views, command=line)

    def isochrones(self, asked: ask.OfTimes, job: Job) -> Json:
        """At a third, two thirds and all of the limit."""
        it = self._asking(asked, job)
        found, line = it.isochrones(asked, asked.origin)
        return it.answer(isochrones=it.map.isochrones(found), command=line)

    def journey(self, asked: ask.OfJourney, job: Job) -> Json:
        """Between two places."""
        it, ends = self._asking(asked, job), (asked.origin, asked.destination)
        line = it.command("explain", *map(place_word, ends), quickest=True)
        return it.answer(journey=it.map.journey(it.study.explain(*ends)), command=line)

    def change(self, asked: ask.OfChange, job: Job) -> Json:
        """Who gains and who loses."""
        it = self._asking(asked, job)
        found, line = it.change(asked)
        summary = found.summary
        # Such as that it edits only another way to travel, which explains an empty map.
        job.warnings += [note for note in summary["notes"] if note.startswith("The scenario")]
        return it.answer(views=it.map.change(found), summary=summary, command=line)

    def optimise(self, asked: ask.ToOptimise, job: Job) -> Json:
        """Edits to add to the scenario."""
        it = self._asking(asked, job)
        return it.answer(**better_headways(it, asked, self._population()))

    def scenarios(self, asked: ask.OfStudy, job: Job) -> Json:
        """The names of those that are stored, and whether the one that is given is among them."""
        return {"scenarios": self._project.scenarios, "saved": self._studies.holds(asked)}

    def open(self, asked: ask.ToOpen, job: Job) -> Json:
        """A stored scenario."""
        text, values = self._studies.contents(asked.name)
        return {"text": text, "scenario": values}

    def save(self, asked: ask.ToSave, job: Job) -> Json:
        """The only route that writes to the project."""
        project, name = self._project, asked.name
        self._studies.check_parameters(asked.scenario.params)
        if asked.previous is None and name in project.scenarios:
            fix = "Nothing was saved. Choose another name, or open that one to change it."
            raise StoreError(f"the project already has a scenario named “{name}”", fix=fix)
        if asked.previous is None and name.partition(":")[0] in STUDY_OPTIONS["by"].choices:
            raise UsageError(
                f"a comparison would take “{name}” for a way to travel", fix="Choose another name."
            )
        values, like = asked.scenario.as_dict(), asked.previous or asked.like
        saved = project.add_scenario(name, values, previous=asked.previous, like=like)
        return {"text": saved.summary["text"], "scenarios": project.scenarios}

    def download(self, asked: ask.OfDownload, job: Job) -> Download:
        """A file."""
        return download(self._asking(asked, job), asked)
