"""What a road equilibrium's own paths give: mean skims and warm starts. And Akcelik's queues."""

import pickle

import numpy as np
import pandas as pd
import pytest

import transitnet
from tests.acceptance.test_equilibrium import awkward
from tests.inputs import CASES, ROOT
from transitnet.errors import UsageError

pytestmark = pytest.mark.filterwarnings("ignore::transitnet.TransitnetWarning")
TOLLED = pd.DataFrame(
    [
        ("1", "a", 1, 1, 0, 0),
        ("a", "b", 5, 5, 1000, 1),
        ("b", "c", 5, 5, 1000, 0),
        ("a", "d", 7, 6, 1000, 0),
        ("d", "c", 7, 6, 1000, 0),
        ("c", "2", 1, 1, 0, 0),
    ],
    columns=["from", "to", "time", "distance", "capacity", "toll"],
)
ENDS = pd.DataFrame({"id": ["1", "2"], "node": ["1", "2"]})
TRIPS = np.array([[0, 2000], [0, 0]])


@pytest.fixture(scope="module")
def town():
    study = transitnet.read_network(ROOT / "sample_networks" / "road_town").study()
    return study, study.distribute("drivers", "jobs", mean_cost=4.5).trips


@pytest.mark.parametrize("suffix", [".csv", ".parquet"])
def test_a_skim_s_other_matrices_are_means_over_the_paths_in_use(tmp_path, suffix):
    study = transitnet.read_network({"links": TOLLED, "zones": ENDS}).study()
    loads = study.assign(TRIPS, equilibrium=True, gap=1e-10, params={"weights.toll": 3})
    means = {"toll": 0.55643, "time": 15.631, "distance": 12.887, "cost": 17.300}
    for skim in (loads.skim(), pickle.loads(pickle.dumps(loads)).skim()):
        assert {name: skim[name][0, 1] for name in means} == pytest.approx(means, abs=1e-3)
    (path,) = loads.write_skims(tmp_path / f"skim{suffix}")
    written = (pd.read_csv if suffix == ".csv" else pd.read_parquet)(path)
    assert written["toll"].max() == pytest.approx(means["toll"], abs=1e-4)
    assert loads.study().replace(params={"weights.toll": 9}).skim()["toll"][0, 1] == 0


def test_each_class_has_the_means_of_its_own_paths():
    study = transitnet.read_network({"links": TOLLED, "zones": ENDS}).study()
    classes = [
        {"name": "rich", "share": 0.25},
        {"name": "poor", "share": 0.75, "weights": {"toll": 3}},
    ]
    loads = study.assign(TRIPS, equilibrium=True, gap=1e-10, classes=classes)
    tolls = [loads.skim(name)["toll"][0, 1] for name in ("rich", "poor")]
    assert tolls == pytest.approx([1, (1112.86 - 500) / 1500], abs=1e-4)


@pytest.mark.parametrize("seed", range(6))
def test_trips_times_their_means_are_the_totals_on_the_links(seed):
    links, demand, _ = awkward(seed, 70 if seed == 5 else None)
    study = transitnet.read_network({"links": links}).study(
        between="nodes", params={"weights.toll": 2}
    )
    loads = study.assign(demand, equilibrium=True, gap=1e-10)
    skim, totals = loads.skim(), loads.summary["totals"]
    cells = tuple(pd.Index(skim.ids).get_indexer(demand[end]) for end in ("origin", "destination"))
    for matrix, total in {"toll": "toll", "time": "congested_time"}.items():
        assert np.nansum(skim[matrix][cells] * demand["trips"]) == pytest.approx(
            totals[total], 1e-5
        )


def test_a_queue_does_not_depend_on_the_points_that_a_street_is_drawn_with():
    case, times = CASES / "akcelik_segments", []
    for name in ("one.osm", "five.osm"):
        study = transitnet.read_network(case / name).study(
            zones=case / "zones.csv", params={"delay": "akcelik"}
        )
        times.append(study.assign(case / "trips.csv", equilibrium=True).skim()["time"][0, 1])
    assert times == pytest.approx([17.27, 17.27], abs=0.01)


@pytest.mark.parametrize(
    ("capacities", "side_road", "queues"),
    [
        ((600, 600, 600), False, 1),
        ((600, 900, 600), False, 1),
        ((900, 600, 900), False, 1),
        ((600, 600, 600), True, 2),
    ],
)
def test_a_stretch_between_junctions_queues_once_at_its_narrowest(capacities, side_road, queues):
    links = pd.DataFrame({"from": ["1", "a", "b"], "to": ["a", "b", "2"], "capacity": capacities})
    if side_road:
        links.loc[3] = "a", "yard", 600
    network = transitnet.read_network({"links": links.assign(time=1, two_way=True), "zones": ENDS})
    loads = network.study(params={"delay": "akcelik"}).assign(TRIPS * 0.45, equilibrium=True)
    queue = 15 * (0.5 + np.sqrt(0.25 + 8 * 0.15 * 1.5 / 600))
    assert loads.skim()["time"][0, 1] == pytest.approx(3 + queues * queue)


@pytest.mark.parametrize("seed", range(8))
def test_a_warm_start_ends_where_a_cold_one_does(seed):
    links, demand, rng = awkward(seed, 70 if seed == 7 else None)
    study = transitnet.read_network({"links": links}).study(between="nodes")
    first = study.assign(demand[rng.random(len(demand)) < 0.8], equilibrium=True)
    demand = demand.assign(trips=demand["trips"] * rng.choice([0, 0.5, 1, 2], len(demand)))
    closed = {"edit": [{"action": "close", "link": links.loc[seed, ["from", "to"]].tolist()}]}
    asked = {"equilibrium": True, "gap": 1e-10, "scenario": closed if seed % 2 else None}
    cold, warm = (study.assign(demand, start=start, **asked) for start in (None, first))
    assert warm.summary["converged"] and not any("afresh" in note for note in warm.notes)
    assert warm.summary["objective"] == pytest.approx(cold.summary["objective"], rel=1e-8)
    assert warm.summary["trips"] == pytest.approx(cold.summary["trips"])


def test_a_warm_start_needs_no_iteration_if_nothing_changed(town):
    study, trips = town
    first = study.assign(trips, equilibrium=True)
    again = study.assign(trips, equilibrium=True, start=pickle.loads(pickle.dumps(first)))
    assert first.summary["iterations"] > 1 and again.summary["iterations"] == 0


def test_a_start_that_does_not_fit_is_passed_over_or_refused(town):
    study, trips = town
    first = study.assign(trips, equilibrium=True)
    bridge = {"edit": [{"action": "add", "link": ["F2", "G2"], "time": 1, "capacity": 900}]}
    found = study.assign(trips, equilibrium=True, start=first, scenario=bridge)
    assert found.summary["converged"] and any("starts afresh" in note for note in found.notes)
    for start, equilibrium in ((first, False), (study.assign(trips), True), (trips, True)):
        with pytest.raises(UsageError, match="start takes one equilibrium"):
            study.assign(trips, equilibrium=equilibrium, start=start)
