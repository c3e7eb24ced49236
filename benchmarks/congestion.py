"""Equilibrium assignment against AequilibraE's bi-conjugate Frank-Wolfe.

Our time is the whole of a user's call, from the TNTP files to the volumes. The peer starts from a
data frame and a matrix that are already in memory. It runs once, timed as it passes each gap.
"""

import json
import logging
import time
from functools import partial

import numpy as np

import transitnet
from benchmarks import cases
from benchmarks.process import run_transitnet
from benchmarks.table import Times
from benchmarks.timing import THREADS, interleaved
from transitnet.readers.inputs.demand import read_demand

CHICAGO = {"weights.toll": 0.02, "weights.distance": 0.04}


def barcelona_equilibrium(table, _):
    _to_tight_gaps(table, "Barcelona", 1_265_654.922032, {}, ("", ""))


def chicago_equilibrium(table, _):
    _to_tight_gaps(table, "ChicagoSketch", 17_313_018.738748, CHICAGO, ("≥ 5", "≥ 50"))


def warm_start(table, _):
    """The next round of a model's loop: the study is prepared, and the trips are in memory."""
    net, file = _files("ChicagoSketch")
    project = transitnet.read_network(net)
    study, zones = project.study(params=CHICAGO), project.zones["id"].to_numpy()
    demand, trips = read_demand(file, zones), np.zeros((len(zones),) * 2)
    trips[demand.origin, demand.destination] = demand.trips
    assign = partial(study.assign, equilibrium=True, threads=THREADS)
    first, signs = assign(trips), np.random.default_rng(0).choice([-1, 1], trips.shape)
    for change, factor in {
        "every cell 5% up": 1.05,
        "each cell 5% up or down": 1 + signs / 20,
    }.items():
        tasks = {it: partial(assign, trips * factor, start=it and first) for it in (None, "warm")}
        cold, warm = (task().summary for task in tasks.values())
        seconds, case = interleaved(tasks), "ChicagoSketch, warm start"
        what = f"{change}: {warm['iterations']} iterations against {cold['iterations']}"
        table.check(case, what, abs(warm["objective"] / cold["objective"] - 1) < 1e-6)
        table.ratio(case, "  time, against a cold start", seconds["warm"] / seconds[None], "≤ 0.5")


def berlin_equilibrium(table, _):
    _to_tight_gaps(table, "berlin-center", 20_817_213.1986, {}, ("≥ 5", "≥ 50"))


def austin_equilibrium(table, folder):
    case, files = "Austin, equilibrium", _files("Austin")
    ours = _ours(table, case, files, {}, 12_950_559.36, (1e-6,))
    run = run_transitnet(
        "assign", *files, "--equilibrium", "--threads", THREADS, "-o", folder / "austin.csv"
    )
    table.measure(case, "peak memory of the command", run.megabytes, " MB", "< 1000")
    if theirs := _theirs(table, case, files, {}, 12_950_559.36, (1e-4,)):
        table.ratio(case, "ours to 1e-6, against its 1e-4", theirs[1e-4] / ours[1e-6], "≥ 5")


def regional_equilibrium(table, folder):
    """Gravity demand between all the zones, as many trips as the network's own table has."""
    case, net = "Chicago Regional, equilibrium", cases.real("tntp/ChicagoRegional_net.tntp")
    project = transitnet.read_network(net)
    zones = project.zones[["id", "node"]].assign(trips=1_360_000 / len(project.zones))
    trips = project.study(zones=zones, params=CHICAGO).distribute("trips", "trips", beta=0.12)
    trips.write(folder / "regional.omx")
    table.say(case, f"**{np.count_nonzero(trips.trips):,} pairs**")
    flags = [f"--set={name}={weight}" for name, weight in CHICAGO.items()]
    flags += ["--equilibrium", "--threads", THREADS, "-o", folder / "regional.csv"]
    run = run_transitnet("assign", net, folder / "regional.omx", *flags)
    found = json.loads((folder / "regional.csv.json").read_text())["equilibrium"]
    if not found["converged"]:
        raise RuntimeError(f"Chicago Regional stopped at a gap of {found['gap']:.1e}")
    what = f"the whole command to 1e-6, {found['iterations']} iterations"
    table.times(case, what, THREADS, Times(0, run.seconds))
    table.measure(case, "peak memory", run.megabytes, " MB", "< 3000")


def _files(name):
    return [cases.real(f"tntp/{name}_{part}.tntp") for part in ("net", "trips")]


def _to_tight_gaps(table, name, objective, weights, targets):
    case, files = f"{name}, equilibrium", _files(name)
    ours = _ours(table, case, files, weights, objective, (1e-6, 1e-10))
    if theirs := _theirs(table, case, files, weights, objective, (1e-4, 1e-6)):
        table.ratio(case, "ours to 1e-10, against its 1e-4", theirs[1e-4] / ours[1e-10], targets[0])
        table.ratio(case, "both to 1e-6", theirs[1e-6] / ours[1e-6], targets[1])


def _ours(table, case, files, weights, objective, gaps):
    """Seconds by gap."""

    def assign(gap):
        study = transitnet.read_network(files[0]).study(params=weights)
        return study.assign(files[1], equilibrium=True, gap=gap, threads=THREADS).summary

    found = {gap: assign(gap) for gap in gaps}
    seconds = interleaved({gap: lambda gap=gap: assign(gap) for gap in gaps})
    for gap, summary in found.items():
        right = summary["converged"] and abs(summary["objective"] / objective - 1) < max(gap, 1e-9)
        what = f"transitnet to {gap:.0e}, {summary['iterations']} iterations"
        table.times(case, what, THREADS, Times(0, seconds[gap]), right)
    return seconds


def _theirs(table, case, files, weights, objective, gaps):
    """Seconds by gap, or None without the peer."""
    try:
        __import__("aequilibrae")
    except ImportError as error:
        table.note(f"AequilibraE is left out: {error}")
        return None
    project = transitnet.read_network(files[0])
    links, zones = project.links, project.zones["id"].to_numpy()
    demand, trips = read_demand(files[1], zones), np.zeros((len(zones),) * 2)
    trips[demand.origin, demand.destination] = demand.trips
    fixed = sum(weight * links[name.partition(".")[2]] for name, weight in weights.items())
    links = _for_peer(links.assign(fixed=fixed), zones)
    passed, volume = _frank_wolfe(links, zones, trips, not project.nodes["through"].all(), gaps)
    growth = links["alpha"] * (volume / links["capacity"]) ** links["beta"] / (links["beta"] + 1)
    reached = (volume * (links["fixed"] + links["time"] * (1 + growth))).sum()
    for gap, (seconds, iterations) in passed.items():
        right = abs(reached / objective - 1) < 10 * gap
        what = f"AequilibraE to {gap:.0e}, {iterations} iterations"
        table.times(case, what, THREADS, Times(0, seconds), bool(right))
    return {gap: seconds for gap, (seconds, _) in passed.items()}


def _for_peer(links, zones):
    """It takes no dead end, no time of 0 and no power of 0. None of that moves the answer."""
    import pandas as pd

    links = pd.DataFrame(links[["from", "to", "time", "capacity", "alpha", "beta", "fixed"]])
    while (ends := ~links["to"].isin({*links["from"], *zones})).any():
        links = links[~ends]
    flat = (links["beta"] == 0) | (links["capacity"] == 0)
    return links.assign(
        time=links["time"].clip(lower=1e-9),
        capacity=links["capacity"].mask(flat, 1.0),
        alpha=links["alpha"].mask(flat, 0.0),
        beta=links["beta"].mask(flat, 1.0),
        a_node=links["from"].astype(int),
        b_node=links["to"].astype(int),
        link_id=np.arange(len(links)) + 1,
        direction=1,
    ).drop(columns=["from", "to"])


def _frank_wolfe(links, zones, trips, blocked, gaps):
    """The seconds and iterations to each gap, and the last volumes."""
    from aequilibrae.matrix import AequilibraeMatrix
    from aequilibrae.paths import Graph, TrafficAssignment, TrafficClass

    logging.getLogger("aequilibrae").setLevel(logging.ERROR)
    matrix = AequilibraeMatrix()
    matrix.create_empty(zones=len(zones), matrix_names=["trips"], memory_only=True)
    matrix.index[:], matrix.matrices[:, :, 0] = zones.astype(int), trips
    matrix.computational_view(["trips"])
    start, graph, passed = time.perf_counter(), Graph(), {}
    graph.network = links.copy()
    graph.prepare_graph(zones.astype(int))
    graph.set_graph("time")
    graph.set_blocked_centroid_flows(blocked)
    cars, run = TrafficClass("car", graph, matrix), TrafficAssignment()
    cars.set_fixed_cost("fixed")
    run.set_classes([cars])
    run.set_vdf("BPR")
    run.set_vdf_parameters({"alpha": "alpha", "beta": "beta"})
    run.set_capacity_field("capacity")
    run.set_time_field("time")
    run.set_algorithm("bfw")
    run.max_iter, run.rgap_target = 100_000, min(gaps)
    run.set_cores(THREADS)
    solver, check = run.assignment, run.assignment.check_convergence

    def check_and_time():
        done = check()
        for gap in (gap for gap in gaps if solver.rgap <= gap):
            passed.setdefault(gap, (time.perf_counter() - start, solver.iter))
        return done

    solver.check_convergence = check_and_time
    run.execute()
    return passed, run.results()["PCE_tot"].reindex(links["link_id"]).fillna(0).to_numpy()
