"""Each explanation adds up to its cell, or gives a true reason why the cell is empty."""

import itertools
import math
import random
import re

import pytest

from tests.acceptance import answers, random_cases
from tests.acceptance.answers import FEEDS, known
from tests.acceptance.random_cases import seeds
from tests.acceptance.real_cases import real_case
from tests.inputs import CASES, real
from tests.oracles.expanded import expanded_graph
from transitnet.api.opening import open_source
from transitnet.routers.methods import router_for

pytestmark = pytest.mark.filterwarnings("ignore:distance is empty")

METHODS = ("strategies", "path")


def close(value):
    return pytest.approx(value, rel=2e-5, abs=1e-4)


def explained(setup, skim, count):
    """Seeded pairs' journeys, each checked against the skim."""
    rng, router = random.Random(setup.method), router_for(setup)
    for _ in range(count):
        cell = rng.randrange(len(skim.ids)), rng.randrange(len(skim.ids))
        journey = router.journey(*cell)
        if math.isnan(skim["cost"][cell]):
            assert journey.cost is None and journey.reason and not journey.legs
        else:
            assert journey.reason is None
            assert journey.cost == close(skim["cost"][cell])
            assert sum(leg.cost for leg in journey.legs) == close(journey.cost)
            assert sum(leg.share * leg.time for leg in journey.legs) == close(skim["time"][cell])
            if not math.isnan(km := skim["distance"][cell]):
                assert sum(leg.share * leg.distance for leg in journey.legs) == close(km)
        yield journey


def assert_is_a_path(journey, links):
    """Its links are the network's, each starts where the last ended, and no node comes twice."""
    hops = [(leg.start.id, leg.end.id) for leg in journey.legs if leg.kind == "link"]
    assert set(hops) <= links
    assert all(before[1] == after[0] for before, after in itertools.pairwise(hops))
    nodes = [hop[0] for hop in hops[:1]] + [hop[1] for hop in hops]
    assert len(set(nodes)) == len(nodes)


@pytest.mark.parametrize("name", [name for name in FEEDS if not name.startswith("odd_")])
@pytest.mark.parametrize("method", METHODS)
def test_pairs_of_real_feeds_are_explained(tmp_path, name, method):
    case = real_case(tmp_path, name)
    journeys = list(explained(case.setup(method=method), case.skim(method=method), 100))
    assert any(journey.legs for journey in journeys)


@pytest.mark.parametrize("name", ["Anaheim", "munich"])
def test_paths_on_real_roads_are_unpacked_to_their_links(name):
    project = open_source(real(f"tntp/{name}_net.tntp"))
    ids, links = project._network().nodes.ids, project._network().links
    hops = set(zip(ids[links.tail], ids[links.head], strict=True))
    for journey in explained(project._study(), project.skim(), 200):
        assert_is_a_path(journey, hops)


@pytest.mark.parametrize("seed", seeds(12))
def test_pairs_of_random_roads_are_explained(tmp_path, seed):
    case = random_cases.roads(tmp_path, seed)
    for journey in explained(case.setup(), case.skim(), 20):
        assert_is_a_path(journey, {link[:2] for link in case.network.links})


@pytest.mark.parametrize("make", [random_cases.typed, random_cases.gtfs])
@pytest.mark.parametrize("seed", seeds(12))
def test_pairs_of_random_transit_are_explained(tmp_path, make, seed):
    case, method = make(tmp_path, 3000 + seed), METHODS[seed // 2 % 2]
    for journey in explained(case.setup(method=method), case.skim(method=method), 15):
        for leg in journey.legs:
            if leg.kind == "ride":
                lines = [line.stops for line in case.network.lines if line.route == leg.route]
                after = [s[s.index(leg.start.id) + 1 :] for s in lines if leg.start.id in s]
                assert leg.end.id in itertools.chain(*after)


def test_the_transfers_said_to_be_needed_are_the_fewest_that_will_do(tmp_path):
    case = real_case(tmp_path, "cairns")
    case.options["params"] = {"max_transfers": 0}
    graphs = [expanded_graph(case.network, "path", {"max_transfers": n}) for n in range(5)]
    needs = set()
    for journey in explained(case.setup(), case.skim(), 40):
        row, column = (graphs[0].ids.index(end.id) for end in (journey.origin, journey.destination))
        enough = [
            n for n, g in enumerate(graphs) if not math.isnan(g.least_costs([column])[row, 0])
        ]
        said = re.search(r"needs (\d+) transfer", journey.reason or "")
        assert (int(said[1]) if said else 0) == min(enough, default=0)
        needs.update(enough[:1])
    assert needs >= {0, 1, 2}


def test_the_command_gives_the_shares_of_spiess_and_florians_example(cli):
    source = CASES / "four_lines"
    result = cli("explain", source, "A", "B", "--params", source / "params.toml", "--json").json
    assert (result["cost"], result["reason"]) == (27.75, None)
    assert sum(leg["cost"] for leg in result["legs"]) == close(27.75)
    shares = {leg["route"]: leg["share"] for leg in result["legs"] if leg["kind"] == "ride"}
    assert shares == known({"1": 1 / 2, "2": 1 / 2, "3": 1 / 12, "4": 5 / 12})


def test_the_command_names_the_forbidden_transfer(cli):
    when = "--date", answers.NIGHT["date"], "--period", answers.NIGHT["period"]
    result = cli("explain", CASES / "night_town", "west", "north", *when, "--json").json
    assert (result["cost"], result["legs"]) == (None, [])
    assert all(word in result["reason"] for word in ("hub1", "hub3", "forbid"))
