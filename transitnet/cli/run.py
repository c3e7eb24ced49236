"""What all commands pass through: shared flags, the guard on inputs, progress and printing."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer

import transitnet
from transitnet.cli import console
from transitnet.keywords import STUDY_OPTIONS, ImportOptions, Option, WorkOptions, declared

Answer = TypeVar("Answer")
COSTS = tuple(name for name, option in STUDY_OPTIONS.items() if option.cost)
WORK = ("threads", "scheduler")
PLACES = ("origins", "destinations")
_DECLARED = STUDY_OPTIONS | declared(WorkOptions) | declared(ImportOptions)
_DECLARED["as_json"] = Option("Print one JSON object.", default=False, kind=bool)
_SPELT = {"as_json": "--json", "fields": "--field"}
_OUTPUTS = ("out", "skims")
"""The parameters that name files to write. Any other path is an input."""


@dataclass(frozen=True)
class Run:
    """One command as it was typed."""

    as_json: bool
    options: Mapping[str, Any]
    """For the study."""
    keywords: Mapping[str, Any]
    """The rest, by the names of the command's parameters."""

    def study(
        self, source: str | transitnet.Project, gives: type[transitnet.Result] | None = None
    ) -> transitnet.Study:
        """The study that the flags ask for, once ``-o`` is known to suit the result it gives."""
        if gives is not None and self.keywords.get("out") is not None:
            gives.check_output(self.keywords["out"])
        return (open_source(source) if isinstance(source, str) else source).study(**self.options)

    def ask(
        self,
        question: Callable[..., Answer],
        *first: object,
        doing: str = "",
        but: Collection[str] = (),
        **more: object,
    ) -> Answer:
        """Call a study's method, with each flag but the outputs and those in ``but`` as a keyword.

        An output that would replace an input is refused first. With ``doing``, a bar shows that.
        """
        from transitnet.api.outputs import check_spared

        out, skims = map(self.keywords.get, _OUTPUTS)
        given = {name: it for name, it in self.keywords.items() if name not in _OUTPUTS}
        paths = [it for it in given.values() if isinstance(it, Path)]
        for each in (getattr(question, "__self__", None), *first):
            if isinstance(each, transitnet.Study):
                check_spared(each, out, *paths, classes=given.get("classes"), skims=skims)
        asked = {name: it for name, it in given.items() if name not in ("source", *but)} | more
        if not doing:
            return question(*first, **asked)
        with console.progress(doing) as progress:
            return question(*first, **asked, progress=progress)

    def show(self, result: transitnet.Result, *, write: bool = True) -> None:
        """Write a result to any ``-o``, unless that is done, and print it."""
        if write and self.keywords.get("out") is not None:
            result.write(self.keywords["out"])
        if self.as_json:
            console.finish(True, result.summary, [])
        else:
            console.finish(False, {}, str(result).split("\n"))


def command(*shared: str) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Make a command of a function that takes a ``Run``, and then its own arguments and flags.

    It also gets ``--json``, and a flag for each of the ``shared`` keywords of ``keywords.py``.
    """
    names = sorted((*shared, "as_json"), key=COSTS.__contains__)

    def decorate(function: Callable[..., None]) -> Callable[..., None]:
        _, *own = inspect.signature(function, eval_str=True).parameters.values()

        @functools.wraps(function)
        def run(as_json: bool, **given: Any) -> None:
            options = {name: given.pop(name) for name in shared if name in STUDY_OPTIONS}
            function(Run(as_json, options, given), **{it.name: given[it.name] for it in own})

        parameters = [*own, *map(_parameter, names)]
        run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        run.__annotations__ = {each.name: each.annotation for each in parameters}
        return run

    return decorate


def _parameter(name: str) -> inspect.Parameter:
    option = _DECLARED[name]
    flag = typer.Option(
        _SPELT.get(name, f"--{name.replace('_', '-')}"),
        metavar=option.metavar or "|".join(option.choices) or None,
        help=option.help,
        min=option.least,
        rich_help_panel="Costs" if option.cost else None,
    )
    kind: Any = Path if option.is_file else list[str] if option.repeated else option.kind
    annotation = Annotated[kind if option.default is not None else kind | None, flag]  # type: ignore
    keyword = inspect.Parameter.KEYWORD_ONLY
    return inspect.Parameter(name, keyword, default=option.default, annotation=annotation)


def open_source(source: str) -> transitnet.Project:
    """Open a SOURCE argument, and tell what a one-off import dropped or repaired."""
    from transitnet.api import opening

    console.announce_compiling()
    return opening.open_source(source)
