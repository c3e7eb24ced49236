"""Fitting trips to counts: on published matrices that are spoilt, and on Roanoke's real counts."""

import shutil
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import transitnet
from benchmarks import cases
from benchmarks.congestion import CHICAGO
from benchmarks.timing import THREADS, interleaved, timed
from transitnet.readers.inputs.demand import read_demand

A_LANE_AN_HOUR = {
    "arterial": 900,
    "ramp": 1500,
    "freeway": 2000,
    "interstate": 2000,
    "connector": 0,
}
AGENCY_RMSE = 35.6
"""Percent: Roanoke's own model, on all of its counts."""


def spoilt_matrices(table, _):
    """A quarter of the links are counted at the true equilibrium."""
    for name, weights in (("Anaheim", {}), ("Barcelona", {}), ("ChicagoSketch", CHICAGO)):
        _trials(table, name, weights)


def spoil(trips, cost, rng):
    """By name. The last three are not of the form that ``adjust`` fits, a factor for each end."""
    size, cost = len(trips), np.nan_to_num(cost)
    ends = rng.lognormal(0, 0.3, (size, 1)) * rng.lognormal(0, 0.3, size)
    shorter = trips * np.exp(-0.6 * cost / np.average(cost, weights=trips))
    district = cost[:, rng.choice(size, 6, replace=False)].argmin(axis=1)
    return {
        "trip ends": 0.85 * trips * ends,
        "trip lengths": shorter * trips.sum() / shorter.sum(),
        "between districts": trips * rng.lognormal(0, 0.4, (6, 6))[np.ix_(district, district)],
        "each cell": trips * rng.lognormal(-0.18, 0.6, trips.shape),
        "a 5% survey": 20.0 * rng.poisson(trips / 20),
    }


def _trials(table, name, weights):
    net, file = (cases.real(f"tntp/{name}_{part}.tntp") for part in ("net", "trips"))
    study, rng = transitnet.read_network(net).study(params=weights), np.random.default_rng(0)
    skim = study.skim(["cost"])
    demand, trips = read_demand(file, skim.ids), np.zeros(skim["cost"].shape)
    trips[demand.origin, demand.destination] = demand.trips

    def assign(matrix):
        return study.assign(matrix, equilibrium=True, threads=THREADS)

    def adjust(matrix):
        return study.adjust(matrix, counts, equilibrium=True, threads=THREADS)

    links, case = assign(trips).volumes, f"{name}, counts"
    counted = rng.permutation(len(links)) < len(links) / 4
    counts = pd.DataFrame(links[counted][["from", "to", "volume"]])

    def error(matrix):
        return np.linalg.norm((assign(matrix).volumes["volume"] - links["volume"])[~counted])

    fitted, cold = adjust(trips).trips, interleaved({"": lambda: assign(trips)})[""]
    moved = np.abs(fitted[trips > 0] / trips[trips > 0] - 1).max()
    table.measure(
        case, "trips that already fit: the most that a cell moves", 100 * moved, "%", "≤ 1"
    )
    for way, matrix in spoil(trips, skim["cost"], rng).items():
        seconds, found = timed(lambda matrix=matrix: adjust(matrix))
        good = 100 * found.summary["after"]["geh_under_5"]
        table.measure(case, f"spoilt by {way}: counts with GEH under 5", good, "%", "≥ 95")
        table.ratio(
            case,
            "  RMSE of the uncounted links, after ÷ before",
            error(found) / error(matrix),
            "≤ 0.5",
        )
        table.ratio(case, "  time, in cold equilibria", seconds / cold, "≤ 30")


def roanoke_counts(table, _):
    """A plain model of a day, fitted to four fifths of the real counts and judged on the rest."""
    study, trips, counts = roanoke_model()
    before, after = [], []
    for seed in range(5):
        found = study.adjust(
            trips, counts, equilibrium=True, hold_out=0.2, seed=seed, threads=THREADS
        )
        held = found.summary["held_out"]
        before.append(held["before"]["rmse_percent"])
        after.append(held["after"]["rmse_percent"])
    case = "Roanoke, counts"
    table.measure(case, "held-out RMSE before, mean of 5 splits", np.mean(before), "%")
    what = f"held-out RMSE after ({min(after):.1f}% to {max(after):.1f}%)"
    table.measure(case, what, np.mean(after), "%", f"< {AGENCY_RMSE}")


def roanoke_model():
    """Round figures of common practice. None was chosen by looking at the counts."""
    folder = cases.real("roanoke")
    links = pd.read_csv(folder / "link.csv")
    kind, a_lane = links["facility_type"], pd.Series(700.0, links.index)
    for word, vehicles in A_LANE_AN_HOUR.items():
        a_lane[kind.str.contains(word)] = vehicles
    links["capacity"] = 10 * a_lane * links["lanes"].clip(lower=1)  # the peak hour has a tenth
    with tempfile.TemporaryDirectory() as scratch:
        links.to_csv(Path(scratch, "link.csv"), index=False)
        for name in ("node.csv", "zones.csv"):
            shutil.copyfile(folder / name, Path(scratch, name))
        project = transitnet.read_network(scratch)
    zones = project.zones
    zones = zones[["id", "node"]].assign(
        made=7.0 * zones["hh"], drawn=zones["emp"] + zones["hh"] / 2
    )
    zones["drawn"] *= zones["made"].sum() / zones["drawn"].sum()
    # The roads out of the region are zones too, whose trips go by the size of the road.
    gates = links[kind == "external_station_connector"].query("from_node_id < to_node_id")
    size = links.groupby("from_node_id")["capacity"].max()[gates["to_node_id"]].to_numpy()
    names = gates["from_node_id"].astype(str)
    outside = pd.DataFrame({"id": names, "node": names, "made": 0.4 * size, "drawn": 0.4 * size})
    zones = pd.concat([zones, outside], ignore_index=True)
    study = project.study(zones=zones)
    trips = study.distribute("made", "drawn", beta=0.1, intrazonal="half-nearest").trips
    return study, (trips + trips.T) / 2, folder / "links_vol.csv"
