"""Non-serial optimisation, conjunctive queries and satisfiability (Arnborg 1985, appendix)."""

from __future__ import annotations

import itertools
import math
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from transitnet.algorithms.limits import TimeLimit, searching
from transitnet.algorithms.reduction.table_join import VALUES
from transitnet.algorithms.reduction.table_plan import Problem, Table
from transitnet.algorithms.reduction.tables import optimise, or_else
from transitnet.algorithms.solution import Solution
from transitnet.errors import InputError, LimitError

Variables = Sequence[Hashable]
_MOST_VALUES = 1 << 16


def minimise(
    terms: Iterable[tuple[Variables, Mapping[tuple[Any, ...], float]]],
    *,
    count: bool = False,
    time_limit: TimeLimit = None,
) -> Solution:
    """Give each variable a value so that a sum of small terms is least.

    A term names its variables, and maps each admissible tuple of their values to a cost. The
    witness maps variables to values; it and the value are None if nothing is admissible.

    >>> minimise([("xy", {(0, 0): 3, (0, 1): 1}), ("yz", {(0, 0): 0, (1, 1): 5})]).witness
    {'x': 0, 'y': 0, 'z': 0}
    """
    numbers: dict[Hashable, int] = {}
    domains: dict[int, dict[Hashable, int]] = {}
    tables = []
    for variables, costs in terms:
        scope = [numbers.setdefault(name, len(numbers)) for name in variables]
        tables.append(_table(scope, costs, [domains.setdefault(v, {}) for v in scope]))
    problem = Problem(
        VALUES, len(numbers), tables, lambda scope: math.prod(len(domains[v]) for v in scope)
    )

    def exact() -> Solution:
        found = optimise(problem, deadline, count=count)
        if found.picks is None:
            return Solution.exact(None, None, count=found.count, width=found.width)
        chosen: dict[int, int] = {}
        for table, row in zip(tables, found.picks, strict=True):
            chosen.update(zip(table.scope, table.rows[row].tolist(), strict=True))
        witness = {name: list(domains[v])[chosen[v]] for name, v in numbers.items()}
        return Solution.exact(found.cost, witness, count=found.count, width=found.width)

    def rough() -> Solution:
        lower = sum(float(table.weight.min(initial=np.inf)) for table in tables)
        return Solution(None, None, False, lower, None)

    with searching(time_limit) as deadline:
        return or_else(exact, rough, deadline)


def _table(
    scope: list[int], costs: Mapping[Any, float], domains: list[dict[Hashable, int]]
) -> Table:
    """A term by numbers. A variable named twice keeps the rows in which it agrees with itself."""
    rows = []
    for values in costs:
        if not isinstance(values, tuple) or len(values) != len(scope):
            raise InputError(
                f"{values!r} is not a tuple with a value for each of {len(scope)} variables"
            )
        rows.append([d.setdefault(value, len(d)) for d, value in zip(domains, values, strict=True)])
    if any(len(domain) > _MOST_VALUES for domain in domains):
        raise LimitError(f"a variable has more than {_MOST_VALUES:,} values")
    cells = np.array(rows, dtype=np.uint16).reshape(len(rows), len(scope))
    weight = np.array(list(costs.values()), dtype=np.float64)
    if not (weight > -np.inf).all():
        raise InputError("a cost is not a number, or is minus infinity")
    first = [scope.index(v) for v in scope]
    keep = (cells == cells[:, first]).all(axis=1) & (weight < np.inf)
    columns = np.ascontiguousarray(cells[keep][:, sorted(set(first))])
    return Table(tuple(dict.fromkeys(scope)), columns, weight[keep])


def query(
    relations: Iterable[tuple[Variables, Iterable[Sequence[Hashable]]]],
    *,
    count: bool = False,
    time_limit: TimeLimit = None,
) -> Solution:
    """Is there a value for each variable such that every relation holds?

    A relation names its variables and lists its rows. The value is True or False (None if cut
    short), the witness is one answer, and ``count`` is the size of the join.

    >>> query([("ab", [(1, 2), (2, 3)]), ("bc", [(3, 4)])]).witness
    {'a': 2, 'b': 3, 'c': 4}
    """
    terms = ((names, dict.fromkeys(map(tuple, rows), 0.0)) for names, rows in relations)
    found = minimise(terms, count=count, time_limit=time_limit)
    holds = found.witness is not None if found.proven else None
    return replace(found, value=holds, lower=holds, upper=holds)


def satisfy(
    clauses: Iterable[Iterable[int]], *, count: bool = False, time_limit: TimeLimit = None
) -> Solution:
    """Can every clause be made true? Clauses list literals as in DIMACS: 3 is x3, -3 is not x3.

    The value is True or False (None if cut short), the witness maps each variable that appears
    to its truth, and ``count`` is the number of such assignments.

    >>> satisfy([[1, 2], [-1], [-2, 3]]).witness
    {1: False, 2: True, 3: True}
    """
    relations = itertools.chain.from_iterable(itertools.starmap(_relations, enumerate(clauses)))
    found = query(relations, count=count, time_limit=time_limit)
    if found.witness is None:
        return found
    truth = {name: value for name, value in found.witness.items() if not isinstance(name, tuple)}
    return replace(found, witness=dict(sorted(truth.items())))


def _relations(
    number: int, clause: Iterable[int]
) -> Iterator[tuple[Variables, list[tuple[bool, ...]]]]:
    """A clause as small relations. A new variable stands for the first three of a long one."""
    literals: list[tuple[Hashable, bool]] = []
    for literal in clause:
        if not isinstance(literal, int | np.integer) or literal == 0:
            raise InputError(
                f"clause {number + 1} has the literal {literal!r}", fix="Use 1, -1, 2, ..."
            )
        literals.append((abs(int(literal)), bool(literal > 0)))
    while True:
        last = len(literals) <= 4
        taken, literals = (literals, []) if last else (literals[:3], literals[3:])
        names = [name for name, _ in taken]
        truths = {
            values: any(value == sign for value, (_, sign) in zip(values, taken, strict=True))
            for values in itertools.product((False, True), repeat=len(taken))
        }
        if last:
            yield names, [values for values, holds in truths.items() if holds]
            return
        so_far = (number, len(literals))
        yield [*names, so_far], [(*values, holds) for values, holds in truths.items()]
        literals.insert(0, (so_far, True))
