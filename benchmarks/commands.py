"""Whole commands, and ``Project.skim()``."""

import h5py
import numpy as np

from benchmarks import cases, synthetic
from benchmarks.bare import road_graph
from benchmarks.imports import write_feed
from benchmarks.peers import SciPy
from benchmarks.process import run_transitnet
from benchmarks.timing import THREADS, interleaved
from transitnet import import_network, open_project
from transitnet.api.opening import open_source

_THREADS = "--threads", THREADS


def _show(table, case, what, run, seconds="", megabytes=""):
    table.measure(case, what, run.seconds, " s", seconds)
    table.measure(case, "  its peak memory", run.megabytes, " MB", megabytes)


def whole_commands(table, folder):
    run = run_transitnet("--help", repeats=7)
    table.measure("Command line", "--help", run.seconds, " s", "< 0.3")

    feeds = map(cases.real, cases.PORTO_ALEGRE_FEEDS)
    run = run_transitnet("import", folder / "imported.gpkg", *feeds, "--replace", repeats=3)
    _show(table, "Porto Alegre", "the import command", run, "< 5")

    city = cases.porto_alegre_project(folder)
    _project_skim(table, "Porto Alegre", city, date=cases.PORTO_ALEGRE_DATE)

    roads = folder / "chicago.gpkg"
    import_network(roads, cases.real("tntp/ChicagoRegional_net.tntp")).decompose()
    _project_skim(table, "Chicago Regional", roads)
    run = run_transitnet("skim", roads, "-o", folder / "roads.omx", *_THREADS, repeats=3)
    _show(table, "Chicago Regional", "the skim command, all matrices to OMX", run)


def _project_skim(table, case, project, **options):
    def skim():
        return open_project(project).skim(**options, threads=THREADS)

    skim()
    what = "Project.skim(), all matrices, with opening and loading"
    table.measure(case, what, interleaved({what: skim})[what], " s")


def million_stop_times(table, folder):
    _timetable(table, folder, 1, repeats=3, seconds="< 3")


def twenty_million_stop_times(table, folder):
    small, large = (
        _timetable(table, folder, 1, 3),
        _timetable(table, folder, 20, megabytes="< 2000"),
    )
    growth = large.seconds / 20 / small.seconds
    table.ratio("Synthetic timetable", "seconds a stop time, 20 million against 1", growth, "≤ 1")


def _timetable(table, folder, millions, repeats=1, **targets):
    feed = folder / "timetable.zip"
    write_feed(feed, millions * 1_000_000)
    run = run_transitnet("import", folder / "timetable.gpkg", feed, "--replace", repeats=repeats)
    _show(table, "Synthetic timetable", f"importing {millions} million stop times", run, **targets)
    return run


def country(table, folder):
    """30,000 zones on a million nodes. The output takes about 3 GB of disk."""
    case, output = "Synthetic country", folder / "country.omx"
    source = synthetic.write_roads(folder, 1_000_000, 30_000)
    run = run_transitnet("skim", source, "--matrices", "cost", "-o", output, *_THREADS)
    network = open_source(source)._network()
    table.say(case, f"**{len(network.nodes):,} nodes, {len(network.links):,} links, 30,000 zones**")
    _show(table, case, "the skim command, from TNTP to OMX", run, megabytes="< 3000")
    rows = np.sort(np.random.default_rng(0).choice(30_000, 8, replace=False))
    with h5py.File(output) as omx:
        ours, zones = omx["data/cost"][rows], omx["lookup/zone"][:]
    theirs = SciPy(road_graph(network, zones.astype(str))).query(rows)
    theirs[np.arange(len(rows)), rows] = 0
    table.check(case, "8 rows of the file against SciPy", np.allclose(ours, theirs, rtol=1e-5))
    output.unlink()


def feed_export(table, folder):
    """A project written as a feed, against the import of that feed. Both are whole commands."""
    feeds, project = list(map(cases.real, cases.PORTO_ALEGRE_FEEDS)), folder / "for_export.gpkg"
    read = run_transitnet("import", project, *feeds, "--replace", repeats=3)
    written = run_transitnet("export", project, folder / "exported.zip", repeats=3)
    _show(table, "Porto Alegre", "the export command, as GTFS", written)
    table.measure(
        "Porto Alegre", "  against the import", written.seconds / read.seconds, "×", "≤ 2"
    )
    options = {"date": cases.PORTO_ALEGRE_DATE, "matrices": ["cost"]}
    skims = [
        open_source(each).skim(**options)["cost"] for each in (project, folder / "exported.zip")
    ]
    table.check("Porto Alegre", "the exported feed's skim", np.array_equal(*skims, equal_nan=True))
