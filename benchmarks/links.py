"""What turn rules, a missing METIS and very many places cost a road skim, by the public API."""

import itertools
import sys

import numpy as np

from benchmarks import cases
from benchmarks.process import run_transitnet
from benchmarks.skims import Skims
from benchmarks.timing import interleaved
from transitnet import import_network, read_network

_NETWORKS = {"Chicago Regional": "ChicagoRegional", "Sydney": "Sydney"}


def _tables(name):
    setup = read_network(cases.real(f"tntp/{name}_net.tntp"))._study()
    return cases.as_tables(setup.network, setup.zones.nodes)


def _rules(links):
    """At every tenth junction, a fifth of the turns are forbidden and two fifths take time."""
    ends = links[["from", "to"]].drop_duplicates()
    turns = ends.set_axis(["from", "via"], axis=1).merge(ends.set_axis(["via", "to"], axis=1))
    turns = turns[turns["from"] != turns["to"]]
    counts = turns["via"].value_counts(sort=False)
    turns = turns[turns["via"].isin(counts.index[counts > 2][::10])]
    draw = np.random.default_rng(0).random(len(turns))
    return turns.assign(forbidden=draw < 0.2, time=np.where(draw < 0.2, np.nan, draw))[draw < 0.6]


def _stored(path, tables):
    import_network(path, tables).decompose()
    return path


def _compare(table, case, what, target, usual, other):
    sides = [Skims(path, "weights.distance").tasks() for path in (usual, other)]
    seconds = interleaved(
        {(at, call): side[call] for at, side in enumerate(sides) for call in side}
    )
    for call in sides[0]:
        table.measure(case, f"{what}: {call}", seconds[1, call], " s")
        table.ratio(case, "  against the usual", seconds[1, call] / seconds[0, call], target)


def turns(table, folder):
    for case, name in _NETWORKS.items():
        tables = _tables(name)
        plain = _stored(folder / f"{name}_free.gpkg", tables)
        ruled = _stored(folder / f"{name}_turns.gpkg", tables | {"turns": _rules(tables["links"])})
        _compare(table, case, "with turn rules", "≤ 5", plain, ruled)


def without_metis(table, folder):
    for case, name in _NETWORKS.items():
        tables = _tables(name)
        usual = _stored(folder / f"{name}_metis.gpkg", tables)
        metis, sys.modules["pymetis"] = sys.modules["pymetis"], None
        other = _stored(folder / f"{name}_degree.gpkg", tables)
        sys.modules["pymetis"] = metis
        _compare(table, case, "without METIS", "≤ 2", usual, other)


def many_places(table, folder):
    """The whole command, with each place joined to the streets by its coordinates."""
    project = folder / "streets.gpkg"
    import_network(project, cases.real("osm/porto_alegre.osm.pbf")).decompose()
    files = cases.porto_alegre_places(folder)
    for rows, columns in itertools.permutations(files):
        sides = "--origins", files[rows], "--destinations", files[columns]
        run = run_transitnet("skim", project, *sides, "-o", folder / "sides.parquet", repeats=2)
        case, what = "Porto Alegre by car", f"{rows:,} origins to {columns:,} destinations"
        table.measure(case, what, run.seconds, " s")
        table.measure(case, "  peak memory", run.megabytes, " MB", "< 1000")
