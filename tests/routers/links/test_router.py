"""Skims, legs and loads with joins and turns, against Dijkstra on the line graph."""

import math
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.acceptance.random_cases import seeds
from tests.oracles.roads import Roads
from tests.routers.links.towns import network_of, point, random_roads, setup_of, zones_of
from transitnet.analyses.check import check
from transitnet.model.zones import Demand
from transitnet.routers.links.spread import spread
from transitnet.routers.methods import router_for
from transitnet.routers.plan import Work

MINUTES_A_KM = 1.3 * 60 / 4.5


def costs(setup):
    return router_for(setup).plan(["cost"]).compute(1)[0]


def expected(roads, places, base=None):
    km, joins = zip(
        *((0, it) if isinstance(it, int) else (base or roads).join(it) for it in places),
        strict=True,
    )
    walk = MINUTES_A_KM * np.array(km)
    times = np.array([roads.least_times(each, joins) for each in joins]) + walk + walk[:, None]
    np.fill_diagonal(times, 0)
    return times


@pytest.mark.parametrize("seed", seeds(30))
def test_turns_between_nodes_equal_dijkstra(seed):
    roads, _ = random_roads(seed, ruled=True)
    places = list(range(len(roads.points)))
    setup = setup_of(roads, places)
    assert_allclose(costs(setup), expected(roads, places), rtol=1e-5)
    weighed = replace(setup, parameters=setup.parameters.updated({"weights.time": 2.0}))
    cost, time, _ = router_for(weighed).plan().compute(1)
    assert_allclose([cost / 2, time], [expected(roads, places)] * 2, rtol=1e-5)


@pytest.mark.parametrize("seed", seeds(12))
def test_places_stay_where_they_join_when_roads_close_and_open(seed):
    roads, rng = random_roads(seed, ruled=seed % 2)
    places = [point(rng) for _ in range(7)] + [0, len(roads.points) - 1]
    setup = setup_of(roads, places)
    before = costs(setup)
    assert_allclose(before, expected(roads, places), atol=2e-3)

    links = [(a, b, math.inf if rng.random() < 0.2 else time) for a, b, time in roads.links]
    closed = replace(roads, links=links)
    after = costs(replace(setup, network=network_of(closed), base=setup.network))
    assert_allclose(after, expected(closed, places, roads), atol=2e-3)
    assert not (after < before - 1e-4).any()

    new = len(roads.points)
    grown = replace(roads, points=[*roads.points, point(rng)])
    grown.links = [*roads.links, (1, new, 0.1), (new, 4, 0.1)]
    after = costs(replace(setup, network=network_of(grown), base=setup.network))
    assert_allclose(after, expected(grown, places, roads), atol=2e-3)


def with_connectors(setup, count):
    return replace(setup, parameters=setup.parameters.updated({"connectors": count}))


@pytest.mark.parametrize("seed", seeds(8))
def test_a_path_takes_the_best_connectors_and_passes_through_no_zone(seed):
    roads, rng = random_roads(seed, ruled=seed % 2)
    setup = setup_of(roads, [point(rng) for _ in range(6)] + [0, len(roads.points) - 1])
    several = with_connectors(setup, 4)
    joins = router_for(several).joins
    assert np.bincount(joins.place).max() == 4
    cuts = list(zip(joins.cuts.point, joins.cuts.link, joins.cuts.share, strict=True))
    joined = [
        node if node >= 0 else {link: share for own, link, share in cuts if own == at}
        for node, at in zip(joins.node.tolist(), joins.point, strict=True)
    ]
    walk, right = MINUTES_A_KM * joins.km, np.full((8, 8), np.nan)
    times = np.array([roads.least_times(each, joined) for each in joined]) + walk + walk[:, None]
    np.fmin.at(right, (joins.place[:, None], joins.place), times)
    np.fill_diagonal(right, 0)
    assert_allclose(costs(several), right, rtol=1e-5)
    assert_allclose(costs(replace(several, origins=setup.zones[:1])), right[:1], rtol=1e-5)
    assert not (
        np.diff([costs(with_connectors(setup, it)) for it in (1, 2, 4, 6)], axis=0) > 1e-4
    ).any()


@pytest.mark.parametrize("seed", seeds(8))
def test_legs_and_volumes_add_up_to_the_cells(seed):
    roads, rng = random_roads(seed, ruled=seed % 4)
    setup = setup_of(roads, [point(rng) for _ in range(4)] + [0, 3])
    router = router_for(with_connectors(setup, 1 + seed % 3))
    pairs = np.argwhere(~np.eye(6, dtype=bool))
    driven, turns = 0.0, {}
    for origin, destination in pairs:
        journey = router.journey(origin, destination)
        assert (journey.cost is None) == bool(journey.reason)
        for name in ("cost", "time", "distance") if journey.legs else ():
            total = sum(getattr(leg, name) for leg in journey.legs)
            assert total == pytest.approx(journey.cells[name], rel=1e-5)
        assert [leg.end for leg in journey.legs[:-1]] == [leg.start for leg in journey.legs[1:]]
        driven += sum(leg.time for leg in journey.legs if leg.kind in ("link", "turn"))
        for leg in [leg for leg in journey.legs if leg.kind == "link"][1:]:
            turns[leg.start.id] = turns.get(leg.start.id, 0) + 1
    loads = router.load(Demand(*pairs.T, np.ones(len(pairs))), Work(1))
    assert loads.totals["time"] == pytest.approx(driven)
    assert ("turns" in loads.layers) == bool(roads.rules)
    if roads.rules:
        table = loads.layers["turns"].columns
        assert {via: table["volume"][table["via"] == via].sum() for via in table["via"]} == turns


@pytest.mark.parametrize("by_rows", [True, False])
@pytest.mark.parametrize("seed", seeds(4))
def test_a_rectangular_skim_is_part_of_the_square_one(seed, by_rows):
    roads, rng = random_roads(seed, ruled=seed % 2)
    roads.links = [(a, b, time + rng.random()) for a, b, time in roads.links]
    rows, columns = ([point(rng) for _ in range(count)] + [1] for count in (9, 5))
    setup = setup_of(roads, rows + columns)
    names, square = ("cost", "distance"), router_for(setup)
    sides = replace(setup, origins=zones_of(rows, "o"), destinations=zones_of(columns, "d"))
    engine = router_for(sides).engine(names, by_rows)
    cells = np.empty((2, *engine.shape), dtype=np.float32)
    engine.fill(0, cells)
    assert_allclose(cells, square.plan(names).compute(1)[:, :10, 10:], rtol=1e-5)


def test_many_origins_to_few_destinations_take_one_block():
    roads, rng = random_roads(0, ruled=False)
    homes, clinics = zones_of([point(rng) for _ in range(2500)], "h"), zones_of([0, point(rng)])
    plan = router_for(replace(setup_of(roads, [0]), origins=homes, destinations=clinics)).plan()
    assert len(plan.firsts) == 1
    assert plan.compute(1).shape == (3, 2500, 2)


@pytest.mark.parametrize("matrix", ["cost", "time"])
@pytest.mark.parametrize("seed", seeds(8))
def test_one_origins_spread_along_the_links_equals_dijkstra(seed, matrix):
    roads, rng = random_roads(seed, ruled=seed % 4)
    origin, link = point(rng) if seed % 3 else 2, np.arange(len(roads.links))
    setup = setup_of(roads, [origin])
    km, start = (0, origin) if origin == 2 else roads.join(origin)
    times = MINUTES_A_KM * km + np.array(roads.least_times(start, [{at: 0.7} for at in link]))
    found = spread(setup, router_for(setup).ends, matrix, 12).at(link, np.full(len(link), 0.7))
    assert_allclose(np.fmin(found, 12), np.fmin(times, 12), atol=2e-3)


@pytest.mark.parametrize("seed", seeds(12))
def test_a_lone_origins_row_equals_dijkstra(seed):
    roads, rng = random_roads(seed, ruled=seed % 2)
    places = [point(rng) for _ in range(4)] + [0, 3, len(roads.points) - 1]
    links = [(a, b, math.inf if rng.random() < 0.1 else time) for a, b, time in roads.links]
    closed, setup = replace(roads, links=links), setup_of(roads, places)
    setup = replace(setup, network=network_of(closed), base=setup.network)
    rows = [costs(replace(setup, origins=setup.zones[np.array([at])]))[0] for at in range(7)]
    assert_allclose(rows, expected(closed, places, roads), atol=2e-3)


def corner(rules, more=()):
    """0 - 1 - 2 - 3 in a row, and a one-way street from 1 to 4."""
    links = [(a, b, 1) for a in range(4) for b in (a - 1, a + 1) if 0 <= b < 4]
    points = [(10 + at / 1000, 45) for at in range(4)] + [(10.001, 45.001)]
    return Roads(points, [*links, (1, 4, 1), *more], rules=rules)


def test_a_lone_origins_row_needs_no_hierarchy():
    setup = setup_of(corner({}), [0, 3, 4])
    router = router_for(replace(setup, origins=setup.zones[np.array([0])]))
    assert router.plan(["cost"]).compute(1).tolist() == [[[0, 3, 2]]]
    assert "eliminated" not in vars(router)


def test_a_u_turn_needs_a_dead_end_a_rule_or_a_penalty():
    ban = {(0, 1, 4): math.inf}
    assert costs(setup_of(corner(ban), [0, 4]))[0, 1] == 6
    assert costs(setup_of(corner(ban | {(1, 2, 1): 0.5}), [0, 4]))[0, 1] == 4.5
    assert costs(setup_of(replace(corner(ban), u_turn=0.25), [0, 4]))[0, 1] == 4.25


def test_explain_and_check_name_the_ban_that_empties_a_cell():
    roads = corner({(0, 1, 4): math.inf, (2, 1, 4): math.inf, (4, 1, 0): 1})
    setup = setup_of(roads, [0, 4], name=["High St"] * 6 + ["Mill Lane"])
    reason = router_for(setup).journey(0, 1).reason
    assert "turn from n0 on High St via n1 to n4 on Mill Lane is forbidden" in reason
    found = {finding.kind: finding for finding in check(setup)}
    assert found["turn_bans_cut_off"].examples == ("z0 to z1",)
    assert found["turns_without_links"].examples == ("n4 to n1 to n0: no link runs from n4 to n1",)


def test_studies_of_one_network_share_their_hierarchy():
    roads, rng = random_roads(1, ruled=True)
    setup = setup_of(roads, [point(rng), point(rng)])
    slower = network_of(replace(roads, links=[(a, b, 2 * time) for a, b, time in roads.links]))
    others = (
        replace(setup, parameters=setup.parameters.updated({"weights.distance": 1.0})),
        replace(setup, network=slower, base=setup.network),
    )
    assert all(router_for(it).eliminated is router_for(setup).eliminated for it in others)


def test_studies_in_turn_take_nothing_stale_from_each_other():
    roads, rng = random_roads(2, ruled=True)
    places = [point(rng) for _ in range(5)] + [0]
    setup = setup_of(roads, places)
    closed = [(a, b, math.inf if at % 3 else time) for at, (a, b, time) in enumerate(roads.links)]
    slower = [(a, b, time + at % 4) for at, (a, b, time) in enumerate(roads.links)]
    for links in (closed, roads.links, slower, closed):
        edited = replace(roads, links=links)
        study = replace(setup, network=network_of(edited), base=setup.network)
        wanted = expected(edited, places, roads)
        assert_allclose(costs(study), wanted, atol=2e-3)
        two = replace(study, destinations=setup.zones[np.array([4, 1])])
        assert_allclose(costs(two), wanted[:, [4, 1]], atol=2e-3)
