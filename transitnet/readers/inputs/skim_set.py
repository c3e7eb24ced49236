"""A set of skims, from a TOML file or the dict that one would hold."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from numbers import Real
from pathlib import Path

from transitnet.errors import InputError, TransitnetError, did_you_mean
from transitnet.keywords import STUDY_OPTIONS, names_in
from transitnet.model.parameters import Parameters
from transitnet.model.period import Period
from transitnet.model.skim_set import NamedMatrix, WantedSkim
from transitnet.readers.inputs.toml import parse_toml
from transitnet.readers.report import Report
from transitnet.readers.tabular.files import File
from transitnet.readers.tabular.text import read_text
from transitnet.wording import as_keywords

Table = Mapping[str, object]
_OWN_KEYS = ("name", "matrices", "periods", "scale", "unreachable")
_EXAMPLE = 'Write [[skim]], then name = "WLK_{matrix}" and matrices = { IVT = "in_vehicle" }.'
_LARGEST = {"scale": 1e9, "unreachable": 1e38}
"""So that a cell can hold the result."""


def read_skim_set(source: object, unreachable: object = None) -> list[WantedSkim]:
    """Each ``[[skim]]`` in each of its periods, period by period. No two matrices share a name.

    ``unreachable`` is for the matrices that have no such value of their own.
    """
    usual = None if unreachable is None else _number("unreachable", unreachable)
    file, rows = None, list[int]()
    if isinstance(source, str | os.PathLike):
        file, text = source, read_text(File.at(source), Report())
        source = parse_toml(text, file)
        headers = re.finditer(r"(?m)^[ \t]*\[\[[ \t]*skim[ \t]*\]\]", text)
        rows = [text.count("\n", 0, header.start()) + 1 for header in headers]
    top, folder = source if isinstance(source, Mapping) else {}, Path(file or "").parent
    with blaming("at the top", file):
        shared = _options(top, ("periods", "skim"), folder)
    tables = top.get("skim")
    if not (tables and isinstance(tables, list) and all(isinstance(it, Mapping) for it in tables)):
        raise InputError("this is no set of skims", file=file, fix=_EXAMPLE)
    with blaming("in [periods]", file):
        periods = _periods(top.get("periods", {}), folder)
    wanted, owners = [], dict[str, str]()
    for at, table in enumerate(tables):
        title, row = repr(table.get("name", at + 1)), rows[at] if len(rows) == len(tables) else None
        with blaming(f"in the skim {title}", file, row):
            own = _options(table, _OWN_KEYS, folder)
            for period in _periods_of(table, periods):
                matrices = _matrices(table, period, usual)
                for each in matrices:
                    if each.name in owners:
                        problem = f"two matrices are named {each.name!r}"
                        raise InputError(problem, fix=f"The other is in {owners[each.name]}.")
                    owners[each.name] = f"the skim {title}" + f" at row {row}" * bool(row)
                layers = shared, {} if period is None else periods[period], own
                wanted.append(WantedSkim(title, row, at, period, layers, matrices))
    order = [None, *periods]
    return sorted(wanted, key=lambda each: order.index(each.period))


@contextmanager
def blaming(where: str, file: object, row: int | None = None) -> Iterator[None]:
    """Say which part of the file an error came from. There, an option is a key and not a flag."""
    try:
        yield
    except TransitnetError as error:
        problem = f"{where}, {error.place}{as_keywords(error.said)}"
        raise InputError(problem, file=file, row=row, lines=error.lines) from None


def _options(table: Table, own: tuple[str, ...], folder: Path) -> Table:
    """The study options among a table's keys. A file's path starts from the set's own folder."""
    options = {}
    for key, value in table.items():
        if key in STUDY_OPTIONS:
            is_file = STUDY_OPTIONS[key].is_file or str(value).lower().endswith(".toml")
            options[key] = folder / value if is_file and isinstance(value, str) else value
        elif key in Parameters().as_settings():
            raise InputError(f"{key} is a parameter", fix=f"Write params = {{ {key} = ... }}.")
        elif key not in own:
            near = did_you_mean(str(key), [*own, *STUDY_OPTIONS])
            fix = f"{near}It takes {', '.join([*own, 'the cost options'])}."
            raise InputError(f"there is no key {key!r}", fix=fix)
    return options


def _periods(given: object, folder: Path) -> dict[str, Table]:
    if not isinstance(given, Mapping):
        raise InputError("this is not a table", fix='Write lines like AM = "07:00-09:00".')
    periods = {
        str(name): _options(it if isinstance(it, Mapping) else {"period": it}, (), folder)
        for name, it in given.items()
    }
    for name, options in periods.items():
        if "period" in options:
            with blaming(f"for the period {name!r}", None):
                Period.parse(str(options["period"]))
    return periods


def _periods_of(table: Table, periods: Mapping[str, Table]) -> list[str | None]:
    """A skim whose name has no ``{period}`` is made once."""
    chosen = names_in(table.get("periods"))
    for name in chosen or ():
        if name not in periods:
            fix = f"{did_you_mean(name, periods)}[periods] has: {', '.join(periods) or 'none'}."
            raise InputError(f"there is no period {name!r}", fix=fix)
    if "{period}" not in str(table.get("name")):
        if chosen and len(chosen) > 1:
            raise InputError("its periods would share one name", fix="Put {period} in the name.")
        return [chosen[0] if chosen else None]
    if "period" in table:
        fix = "Leave out its period, or take {period} out of the name."
        raise InputError("its own period would be written under each period's name", fix=fix)
    if not periods or chosen == ():
        fix = 'Add [periods], with lines like AM = "07:00-09:00".'
        raise InputError("the name has {period}, but there are no periods", fix=fix)
    return list(chosen or periods)


def _matrices(
    table: Table, period: str | None, unreachable: float | None
) -> tuple[NamedMatrix, ...]:
    template, given = table.get("name"), table.get("matrices")
    if not isinstance(template, str):
        raise InputError("there is no name", fix=_EXAMPLE)
    if not isinstance(given, Mapping):
        given = {name: name for name in names_in(given) or ()}
    if not given or not all(isinstance(matrix, str) for matrix in given.values()):
        raise InputError("matrices must name some of a skim's matrices", fix=_EXAMPLE)
    if len(given) > 1 and "{matrix}" not in template:
        raise InputError("its matrices would share one name", fix="Put {matrix} in the name.")
    scales, fills = (_by_matrix(table, key, given) for key in ("scale", "unreachable"))
    matrices = []
    for label, matrix in given.items():
        name = template.replace("{period}", period or "").replace("{matrix}", str(label))
        if not name.isprintable() or name.strip() in ("", ".") or set(name) & set("{}/"):
            fix = "A name may hold {matrix} and {period}, but no other braces, and no slash."
            raise InputError(f"a matrix cannot be named {name!r}", fix=fix)
        scale, fill = scales.get(label, 1.0), fills.get(label, unreachable)
        matrices.append(NamedMatrix(name, matrix, scale, fill))
    return tuple(matrices)


def _by_matrix(table: Table, key: str, matrices: Mapping[str, str]) -> dict[str, float]:
    """By label, from one number for all, or from a table by label or by the skim's own name."""
    given = table.get(key, {})
    numbers = given if isinstance(given, Mapping) else dict.fromkeys(matrices, given)
    for name in numbers:
        if name not in (*matrices, *matrices.values()):
            fix = f"{did_you_mean(str(name), matrices)}It has: {', '.join(matrices)}."
            raise InputError(f"{key} names {name!r}, which is not among its matrices", fix=fix)
    found = {label: numbers.get(label, numbers.get(name)) for label, name in matrices.items()}
    return {label: _number(key, value) for label, value in found.items() if value is not None}


def _number(key: str, value: object) -> float:
    if isinstance(value, Real) and type(value) is not bool:
        number = float(value)
        if 0 < abs(number) <= _LARGEST[key]:
            return number
        if key == "unreachable" and (number == 0 or not math.isfinite(number)):
            return number
    raise InputError(f"{key} cannot be {value!r}", fix="Give a number like 100, unquoted.")
