"""The options that many calls share, each declared once with its type, default and help.

A declaration is a keyword in Python, a flag of the commands, a key of the page's requests, an entry
in an output's record and a row of the manual. To add a cost option, declare it in
``StudyOptions`` and give ``Setup`` a field of that name. This loads no library, for ``--help``.
"""

import datetime
import inspect
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import (
    TYPE_CHECKING,
    Annotated,
    Literal,
    TypedDict,
    TypeVar,
    Union,
    get_args,
    get_origin,
)

if TYPE_CHECKING:
    from pandas import DataFrame

Function = TypeVar("Function", bound=Callable[..., object])
PathLike = str | os.PathLike[str]
FileOrFrame = Union[PathLike, "DataFrame"]
Names = str | Sequence[str]
"""A list of names, or one string of them with commas between."""
Edits = PathLike | Mapping[str, object]
"""A scenario, as a TOML file or the dict that one would hold."""
Params = PathLike | Mapping[str, object] | Sequence[str]
"""Parameters, as a TOML file, a dict, or a list of ``NAME=VALUE``."""
Method = Literal["strategies", "path", "network", "timetable"]
Way = Literal["transit", "car", "bicycle", "walk"]
EndLeg = Literal["walk", "bicycle", "car"]


@dataclass(frozen=True)
class Option:
    """What a keyword's type does not say."""

    help: str
    metavar: str = ""
    """Stands for the value in the help. ``FILE`` begins a path, and ``,...`` ends a list. A switch
    has none, and a choice shows its choices."""
    default: str | bool | None = None
    cost: bool = False
    """Every command that computes costs takes it."""
    repeated: bool = False
    """Its flag may be given several times."""
    least: int | None = None
    kind: type = str
    """What the command line reads it as. This and the ``choices`` follow from its type."""
    choices: tuple[str, ...] = ()

    @property
    def is_switch(self) -> bool:
        """It is true or false."""
        return self.default is False

    @property
    def is_list(self) -> bool:
        """It is a list of names."""
        return self.metavar.endswith(",...")

    @property
    def is_file(self) -> bool:
        """On the command line it is a path."""
        return self.metavar.startswith("FILE")


def _cost(
    help: str, metavar: str = "", default: str | bool | None = None, repeated: bool = False
) -> Option:
    return Option(help, metavar, default, cost=True, repeated=repeated)


class StudyOptions(TypedDict, total=False):
    """What decides a study's costs. None restores an option's default."""

    date: Annotated[
        str | datetime.date | None, _cost("Default: the busiest in the period.", "YYYY-MM-DD")
    ]
    period: Annotated[str | None, _cost("Default: 07:00-09:00.", "HH:MM-HH:MM")]
    method: Annotated[Method | None, _cost("How passengers choose.", default="strategies")]
    by: Annotated[Way | None, _cost("How people travel.")]
    quickest: Annotated[
        bool | None,
        _cost("The least plain time: no weights or penalties, and walking competes.", "", False),
    ]
    arrive_by: Annotated[
        bool | None, _cost("On the timetable: the period's minutes are deadlines.", default=False)
    ]
    access_by: Annotated[EndLeg | None, _cost("The way to the first stop.", default="walk")]
    egress_by: Annotated[EndLeg | None, _cost("The way from the last stop.", default="walk")]
    must_use: Annotated[Names | None, _cost("Board at least one of these modes.", "MODE,...")]
    modes: Annotated[Names | None, _cost("Use these modes alone.", "MODE,...")]
    params: Annotated[Params | None, _cost("Parameters for this run.", "FILE.toml")]
    set: Annotated[
        Params | None, _cost("One parameter; may be repeated.", "NAME=VALUE", repeated=True)
    ]
    scenario: Annotated[Edits | None, _cost("A stored scenario, or a .toml file.", "NAME")]
    zones: Annotated[FileOrFrame | None, _cost("Zones for this run alone.", "FILE")]
    origins: Annotated[FileOrFrame | None, Option("Default: the centroids.", "FILE")]
    destinations: Annotated[FileOrFrame | None, Option("Default: the centroids.", "FILE")]
    between: Annotated[
        Literal["zones", "nodes", "link-vertices"] | None, Option("The centroids.", default="zones")
    ]
    intrazonal: Annotated[
        Literal["zero", "half-nearest"] | None,
        Option("The diagonal: 0, or half the cell of the nearest other centroid.", default="zero"),
    ]
    warm: Annotated[
        bool | None,
        Option("Spend memory to make later comparisons and times from a point quick.", "", False),
    ]


class WorkOptions(TypedDict, total=False):
    """How a long call is run. No answer depends on these."""

    threads: Annotated[int | None, Option("Default: every processor.", "N", least=1)]
    scheduler: Annotated[str | None, Option("Compute on this Dask cluster.", "ADDRESS")]
    progress: Annotated[
        Callable[[int, int], None] | None, Option("Called with the steps done and those in all.")
    ]


class ImportOptions(TypedDict, total=False):
    """What the files of a network do not say themselves."""

    format: Annotated[
        Literal["gtfs", "tables", "tntp", "gis", "gmns", "osm"] | None,
        Option("Default: by content."),
    ]
    crs: Annotated[object, Option("The system of x and y, like EPSG:32619.", "CRS")]
    profile: Annotated[
        Literal["car", "bicycle", "walk"] | None, Option("Whose roads these are. Default: car.")
    ]
    length_unit: Annotated[str | None, Option("The file's: km, m, mile or foot.", "UNIT")]
    time_unit: Annotated[str | None, Option("The file's: minute, second or hour.", "UNIT")]
    speed_unit: Annotated[str | None, Option("The file's: km/h, mph or m/s.", "UNIT")]
    fields: Annotated[
        Mapping[str, str] | None,
        Option("A GIS field's role, like speed=KPH; may be repeated.", "ROLE=NAME", repeated=True),
    ]
    layer: Annotated[str | None, Option("The GIS layer of lines.", "NAME")]
    first_through_node: Annotated[
        int | None, Option("Nodes numbered below N only start or end paths.", "N")
    ]
    join: Annotated[
        float | None, Option("Join GIS lines that come this close, or meet midway.", "METRES")
    ]
    default_speed: Annotated[float | None, Option("The speed of links that have none.", "KMH")]
    strict: Annotated[
        bool, Option("Refuse a feed with a bad row, rather than drop it.", default=False)
    ]


def declared(keywords: type) -> dict[str, Option]:
    """The options of one of the classes above, by keyword."""
    options = {}
    for name, annotation in keywords.__annotations__.items():
        hint, option = get_args(annotation)
        literals = (each for each in get_args(hint) if get_origin(each) is Literal)
        kind = next((each for each in (bool, int, float) if each in (hint, *get_args(hint))), str)
        options[name] = replace(option, kind=kind, choices=get_args(next(literals, None)))
    return options


STUDY_OPTIONS = declared(StudyOptions)


def names_in(given: object) -> tuple[str, ...] | None:
    """A list of names, or one name, or one string of them with commas between."""
    if given is None:
        return None
    if isinstance(given, str):
        return tuple(name.strip() for name in given.split(",") if name.strip())
    return tuple(str(name).strip() for name in (given if isinstance(given, Iterable) else [given]))


def showing(keywords: type) -> Callable[[Function], Function]:
    """Spell out a function's ``**options`` in its signature, for ``help`` and for notebooks."""

    def decorate(function: Function) -> Function:
        signature = inspect.signature(function)
        *own, rest = signature.parameters.values()
        spelt = (
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=option.default)
            for name, option in declared(keywords).items()
        )
        vars(function)["__signature__"] = signature.replace(parameters=[*own, *spelt, rest])
        return function

    return decorate


def chosen_options(setup: object) -> dict[str, object]:
    """For an output's record: the switches, choices and lists of a ``Setup`` that are not usual."""
    chosen = {}
    for name, option in STUDY_OPTIONS.items():
        if option.cost and (option.is_switch or option.choices or option.is_list):
            value = getattr(setup, name)
            if value and value != option.default:
                chosen[name] = list(value) if option.is_list else value
    return chosen
