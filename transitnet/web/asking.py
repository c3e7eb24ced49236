"""One request's studies, and the calls that more than one route makes of them."""

from __future__ import annotations

from typing import Any

from transitnet import Change, Isochrones
from transitnet.api.map import in_plain_words
from transitnet.errors import UsageError
from transitnet.web.commands import command, place_word, scenario_word
from transitnet.web.jobs import Job
from transitnet.web.questions import OfChange, OfStudy, Place
from transitnet.web.studies import Studies

Json = dict[str, Any]


class Asking:
    """``name`` is the scenario's, only if the project still holds just that under it."""

    def __init__(self, studies: Studies, project: str, asked: OfStudy, job: Job) -> None:
        self.base, self.study = studies.both(asked, job)
        self.map, self.progress = self.base.map(), job.progress
        self.name = asked.name if studies.holds(asked) else None
        self._asked, self._project, self._job = (
            asked.model_copy(update={"name": self.name}),
            project,
            job,
        )

    def command(self, verb: str, *words: str, **flags: object) -> str:
        """With the request's options and scenario."""
        return command(verb, self._project, self._asked, *words, **flags)

    def answer(self, **parts: object) -> Json:
        """``sheet`` tells the page if its map is out of date, and ``saved`` if its scenario is."""
        said = dict.fromkeys(in_plain_words(it, [self._project]) for it in self._job.warnings)
        return parts | {
            "sheet": self.map.sheet["id"],
            "warnings": list(said),
            "saved": bool(self.name),
        }

    def isochrones(self, asked: OfChange, origin: Place) -> tuple[Isochrones, str]:
        """At a third, two thirds and all of the limit."""
        within = ",".join(f"{asked.within * part / 3:.4g}" for part in (1, 2, 3))
        line = self.command("isochrones", place_word(origin), within=within, out="isochrones.gpkg")
        return self.study.isochrones(origin, within=within, progress=self.progress), line

    def change(self, asked: OfChange, out: str | None = None) -> tuple[Change, str]:
        """Who gains and who loses."""
        if (name := scenario_word(self._asked)) is None:
            raise UsageError("there is nothing to show yet", fix="Click the map, or make a change.")
        reach: Json = {"to": asked.to, "within": asked.within} if asked.to else {}
        line = self.command("compare", "base", name, scenario=None, quickest=True, **reach, out=out)
        return self.base.compare(self.study, **reach, progress=self.progress), line
