import itertools
import os

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import transitnet
from tests.inputs import ROOT
from tests.oracles.medians import least_sum
from transitnet.optimise.effort import Limits
from transitnet.optimise.medians import medians

pytestmark = pytest.mark.filterwarnings("ignore::transitnet.TransitnetWarning")
TOWN, ROADS = (ROOT / "sample_networks" / name for name in ("town", "road_town"))
SEEDS = range(6 * int(os.environ.get("TRANSITNET_THOROUGH", 1)))


@pytest.mark.parametrize("within", [None, 9])
@pytest.mark.parametrize("seed", SEEDS)
def test_the_sites_are_the_best_that_brute_force_finds(seed, within):
    """On one-way streets, so that some zones reach few sites, and direction matters."""
    luck, streets = np.random.default_rng(seed), nx.gnm_random_graph(30, 75, seed, directed=True)
    for edge in streets.edges.values():
        edge["time"] = int(luck.integers(1, 9))
    nodes = [node for node in streets if streets.degree(node)]
    people, k = luck.integers(0, 99, len(nodes)), 1 + seed % 4
    times = nx.floyd_warshall_numpy(streets.subgraph(nodes), nodes, "time")
    places = pd.DataFrame({"id": nodes, "node": nodes, "pupils": people})
    old = list(range(12, 12 + seed % 3))

    def score(sites):
        least = times[:, [*sites, *old]].min(axis=1)
        reached = np.isfinite(least) & (people > 0)
        mean = np.average(least[reached], weights=people[reached]) if reached.any() else 0
        return (
            (-people[reached].sum(), mean)
            if within is None
            else (0, -people[least <= within].sum())
        )

    links = nx.to_pandas_edgelist(streets, "from", "to")
    study = transitnet.read_network({"links": links}).study(zones=places)
    existing = places.iloc[old] if old else None
    found = study.optimise_sites(
        places[:12], k, weight="pupils", within=within, existing=existing
    ).summary
    best = min(map(score, itertools.combinations(range(12), k)))
    assert score(nodes.index(int(it)) for it in found["sites"]) == pytest.approx(best)
    assert (found["objective"], found["gap"]) == (pytest.approx(abs(best[1])), 0)
    assert len(set(found["sites"])) == k and (found["before"] is None) == (not old)


@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) // 3])
def test_the_bound_holds_wherever_the_search_stops_and_meets_highs(seed):
    """Costs with no geometry leave a gap that only branching closes."""
    luck = np.random.default_rng(seed)
    cost, people = luck.random((22, 70)), luck.uniform(1, 9, 70)
    best, gaps = least_sum(cost * people, 4), []
    for steps in (1, 30, 300, 10**6):
        with Limits(steps=steps).running() as run:
            found = medians(cost, people, np.ones(70), 4, run, float)
        assert found.bound <= best * (1 + 1e-6) and best <= found.value * (1 + 1e-6)
        assert found.value == pytest.approx(cost[found.sites].min(axis=0) @ people)
        gaps.append(found.value - found.bound)
    assert gaps[0] > gaps[2] > gaps[3] == 0


@pytest.mark.parametrize("flags", [(), ("--scenario", TOWN / "scenario.toml", "--matrix", "cost")])
def test_the_written_sites_give_nearest_the_same_mean(cli, tmp_path, flags):
    zones, out = TOWN / "zones.csv", tmp_path / "sites.csv"
    study = "--zones", zones, "--json", *flags
    found = cli("optimise", "sites", TOWN / "gtfs", zones, "-k", 3, *study, "-o", out).json
    nearest = cli("nearest", TOWN / "gtfs", out, *study).json
    assert nearest["summary"]["mean"] == pytest.approx(found["objective"])
    assert list(nearest["nearest_to"]) == found["sites"]
    again = cli("optimise", "sites", TOWN / "gtfs", out, "-k", 1, "--existing", out, *study).json
    assert "adds nothing" in again["warnings"][-1] and not found["warnings"]
    added = "-k", 1, "--existing", out, "-o", tmp_path / "sites.png"
    more = cli("optimise", "sites", TOWN / "gtfs", zones, *added, *study).json
    assert more["objective"] < more["before"]["mean"] == pytest.approx(found["objective"])


@pytest.mark.parametrize(
    ("flags", "status", "said"),
    [("-k 999", 1, "or less"), ("-k 0", 2, "cannot be 0"), ("-k 1 --within -3", 2, "above 0")],
)
def test_what_cannot_be_done_is_refused_with_its_fix(cli, flags, status, said):
    ran = cli("optimise", "sites", ROADS, ROADS / "zones.csv", *flags.split())
    assert ran.status == status and said in ran.err
