"""The studies that are kept warm. They are shared by all tabs, and never changed."""

from __future__ import annotations

import json
import threading
import tomllib
from typing import Any

from transitnet import Project, Study
from transitnet.errors import UsageError
from transitnet.web.jobs import Job
from transitnet.web.questions import OfMap, OfStudy

_MOST_KEPT = 8


class Studies:
    """The last few that were asked for, until someone edits the project."""

    def __init__(self, project: Project) -> None:
        self._project, self._lock = project, threading.Lock()
        self._root = project.study()
        self._kept: dict[str, tuple[Study, list[str]]] = {}

    def both(self, asked: OfMap, job: Job) -> tuple[Study, Study]:
        """The study without the scenario and with it, of one snapshot, and in plain time."""
        options = dict(asked.options) | {"quickest": True, "warm": True}
        scenario = asked.scenario if isinstance(asked, OfStudy) else None
        with self._lock:
            job.progress(0, 0)
            if not self._root.is_current:
                self._root, self._kept = self._project.study(), {}
            base = self._study(options, job)
            if scenario is None:
                return base, base
            self.check_parameters(scenario.params)
            return base, self._study(options | {"scenario": scenario.as_dict()}, job)

    def holds(self, asked: OfStudy) -> bool:
        """Whether the scenario is stored under the name, just as the request has it."""
        if asked.scenario is None or asked.name not in self._project.scenarios:
            return False
        given: dict[str, Any] = {"edit": []} | asked.scenario.model_dump(exclude_defaults=True)
        return self.contents(str(asked.name))[1] == given

    def check_parameters(self, params: dict[str, Any] | None) -> None:
        """Parameters can ask for any amount of work, so a request cannot bring its own."""
        if params and not any(
            params == self.contents(name)[1].get("params") for name in self._project.scenarios
        ):
            raise UsageError(
                "the page can only use the parameters of a stored scenario",
                fix="Store them with `transitnet scenario add`, and open that.",
            )

    def contents(self, name: str) -> tuple[str, dict[str, Any]]:
        """A stored scenario's text, and its values as a request has them."""
        shown = self._project.show_scenario(name).summary
        if "error" in shown:
            raise UsageError(shown["error"])
        values = tomllib.loads(
            shown["text"], parse_float=lambda it: "inf" if it.lstrip("+") == "inf" else float(it)
        )
        if "base" in values:
            values["base"] = str(values["base"])
        return shown["text"], {"edit": []} | values

    def _study(self, options: dict[str, Any], job: Job) -> Study:
        """With the warnings that its scenario gave when it was applied."""
        key = json.dumps(options)
        if key in self._kept:
            study, warnings = self._kept.pop(key)
            job.warnings += warnings
        else:
            before = len(job.warnings)
            study, warnings = self._root.replace(**options), job.warnings[before:]
        self._kept[key] = study, warnings
        if len(self._kept) > _MOST_KEPT:
            del self._kept[next(iter(self._kept))]
        return study
