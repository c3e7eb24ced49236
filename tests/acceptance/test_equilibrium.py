"""Equilibrium against published objectives, and against its own definition on awkward networks."""

import numpy as np
import pandas as pd
import pytest

import transitnet
from tests.inputs import real
from tests.oracles import equilibrium as oracle
from transitnet.readers.inputs.demand import read_demand

pytestmark = pytest.mark.filterwarnings("ignore::transitnet.TransitnetWarning")
CHICAGO = {"weights.toll": 0.02, "weights.distance": 0.04}


@pytest.mark.parametrize(
    ("name", "objective", "weights"),
    [
        ("Braess", 386, {}),
        ("SiouxFalls", 4_231_335.287107, {}),
        ("Anaheim", 1_286_032.171096, {}),
        ("Barcelona", 1_265_654.922032, {}),
        ("ChicagoSketch", 17_313_018.738748, CHICAGO),
        ("berlin-center", 20_817_213.1986, {}),
    ],
)
def test_the_published_objectives_are_reached(name, objective, weights, cli, tmp_path):
    net, trips, out = (
        real(f"tntp/{name}_net.tntp"),
        real(f"tntp/{name}_trips.tntp"),
        tmp_path / "v.csv",
    )
    sets = [f"--set={key}={value}" for key, value in weights.items()]
    found = cli(
        "assign", net, trips, "--equilibrium", "--gap", "1e-10", *sets, "-o", out, "--json"
    ).json
    assert found["converged"] and found["objective"] == pytest.approx(objective, rel=1e-9)

    links = pd.read_csv(out, dtype={"from": str, "to": str})
    project = transitnet.read_network(net)
    ids, nodes = project.zones["id"].to_numpy(), project.nodes
    read = read_demand(trips, ids)
    demand = pd.DataFrame(
        {"origin": ids[read.origin], "destination": ids[read.destination], "trips": read.trips}
    )
    cost = oracle.times(links, links["volume"])
    assert links["congested_time"].to_numpy() == pytest.approx(cost, rel=1e-12)
    cost = cost + sum(weight * links[key.split(".")[1]] for key, weight in weights.items())
    least = oracle.least_costs(links, cost, demand, ends_only=nodes["id"][~nodes["through"]])
    gap = 1 - (least * demand["trips"]).sum() / (cost * links["volume"]).sum()
    assert gap == pytest.approx(found["gap"], abs=1e-13) and gap <= 1e-10
    assert oracle.imbalance(links, links["volume"], demand) < 1e-7 and links["volume"].min() >= 0


def awkward(seed, nodes=None):
    """Free cycles, parallel links, loops, chains, dead ends and every kind of delay."""
    rng = np.random.default_rng(seed)
    count = nodes or int(rng.integers(4, 30))
    chain = np.c_[np.arange(count - 1), np.arange(1, count)][rng.random(count - 1) < 0.9]
    ends = np.r_[chain, rng.integers(count, size=(count // 2 + 2, 2))]
    ends = np.r_[ends, ends[rng.random(len(ends)) < 0.8, ::-1], ends[:2]]
    size = len(ends)
    delay = rng.choice(["bpr", "conical", "akcelik"], size, p=[0.6, 0.2, 0.2])
    links = {
        "from": ends[:, 0].astype(str),
        "to": ends[:, 1].astype(str),
        "time": rng.choice([0, 1, 2, 3.7, 8], size),
        "toll": rng.choice([0, 0, 0, 1.5], size),
        "capacity": np.r_[60, rng.choice([0, 40, 90, 300], size - 1)],
        "alpha": rng.choice([0, 0.15, 1], size),
        "beta": np.where(delay == "conical", 4, rng.choice([0, 0.3, 1, 2.5, 4, 9], size)),
        "preload": rng.choice([0, 0, 25], size),
        "delay": delay,
    }
    used = np.unique(ends).astype(str)
    pairs = np.unique(rng.choice(used, (3 * count, 2)), axis=0)
    trips = rng.uniform(0, 600 / len(pairs), len(pairs))
    demand = pd.DataFrame({"origin": pairs[:, 0], "destination": pairs[:, 1], "trips": trips})
    return pd.DataFrame(links), demand, rng


def excess(links, volume, cost, demand, **search):
    """The cost of the volumes, and the least that they could cost. They must carry the demand."""
    least = oracle.least_costs(links, cost, demand, **search)
    able = np.isfinite(least)
    assert volume.min() >= 0 and oracle.imbalance(links, volume, demand[able]) < 1e-9
    spent = (volume * np.where(volume > 0, cost, 0)).sum()
    return np.array([spent, (least * demand["trips"])[able].sum(), demand["trips"][~able].sum()])


@pytest.mark.parametrize("seed", range(40))
def test_no_trip_can_gain_on_an_awkward_network(seed):
    links, demand, rng = awkward(seed)
    ids = np.unique(links[["from", "to"]].to_numpy())
    nodes = pd.DataFrame({"id": ids, "through": rng.random(len(ids)) > 0.1})
    weights = {"weights.time": rng.choice([1, 0.25]), "weights.toll": rng.choice([0, 2])}
    study = transitnet.read_network({"links": links, "nodes": nodes}).study(
        params=weights, between="nodes"
    )
    found = study.assign(demand, equilibrium=True, gap=1e-11)
    volume, summary = found.volumes["volume"].to_numpy(), found.summary

    time, tolls = oracle.times(links, volume), weights["weights.toll"] * links["toll"].to_numpy()
    cost = weights["weights.time"] * time + tolls
    spent, least, stranded = excess(links, volume, cost, demand, ends_only=ids[~nodes["through"]])
    assert summary["converged"] and 1 - least / spent == pytest.approx(summary["gap"], abs=1e-13)
    assert found.volumes["congested_time"].to_numpy() == pytest.approx(time, rel=1e-12)
    assert summary["trips"]["unassigned"] == pytest.approx(stranded)
    assert summary["trips"]["total"] == pytest.approx(demand["trips"].sum())
    objective = weights["weights.time"] * oracle.area(links, volume) + tolls @ volume
    assert summary["objective"] == pytest.approx(objective, rel=1e-8)


@pytest.mark.parametrize("seed", range(100, 112))
def test_each_class_is_at_its_own_equilibrium(seed):
    links, demand, rng = awkward(seed)
    banned = links.sample(3, random_state=seed)[["from", "to"]].to_numpy().tolist()
    lorries = demand.assign(trips=rng.uniform(0, 3, len(demand)))
    classes = [
        {"name": "car", "weights": {"toll": 4}},
        {"name": "lorry", "demand": lorries, "pce": 2.5, "weights": {"time": 3}, "banned": banned},
    ]
    study = transitnet.read_network({"links": links}).study(between="nodes")
    found = study.assign(demand, equilibrium=True, gap=1e-10, classes=classes)
    cars, heavy = (found.volumes[f"volume_{it['name']}"].to_numpy() for it in classes)

    time = oracle.times(links, cars + 2.5 * heavy)
    closed = [ends in banned for ends in links[["from", "to"]].to_numpy().tolist()]
    costs = time + 4 * links["toll"].to_numpy(), np.where(closed, np.inf, 3 * time)
    sums = excess(links, cars, costs[0], demand) + excess(links, heavy, costs[1], lorries)
    assert found.summary["converged"] and not heavy[closed].any()
    assert 1 - sums[1] / sums[0] == pytest.approx(found.summary["gap"], abs=1e-13)
    assert found.summary["trips"]["unassigned"] == pytest.approx(sums[2])
    assert found.volumes["volume"].to_numpy() == pytest.approx(cars + heavy)
    skim = found.skim("lorry", matrices=["cost"])
    at = {name: row for row, name in enumerate(skim.ids)}
    cells = skim["cost"][demand["origin"].map(at), demand["destination"].map(at)]
    least = oracle.least_costs(links, costs[1], demand)
    assert np.nan_to_num(cells, nan=np.inf) == pytest.approx(least, rel=1e-5, abs=1e-6)


@pytest.mark.parametrize("seed", range(200, 212))
def test_turn_rules_hold_in_equilibrium(seed):
    links, demand, rng = awkward(seed)
    links = links[links["from"] != links["to"]].reset_index(drop=True)
    ways = links.merge(links, left_on="to", right_on="from")[["from_x", "to_x", "to_y"]]
    turns = (
        ways.drop_duplicates()
        .sample(frac=0.3, random_state=seed)
        .set_axis(["from", "via", "to"], axis=1)
    )
    turns = turns.assign(
        time=rng.choice([0.5, 2], len(turns)), forbidden=rng.random(len(turns)) < 0.5
    )
    rules = {(a, b, c): np.inf if no else time for a, b, c, time, no in turns.to_numpy()}
    study = transitnet.read_network({"links": links, "turns": turns}).study(
        between="nodes", params={"u_turn_penalty": 3}
    )
    demand = demand[
        demand[["origin", "destination"]].isin({*links["from"], *links["to"]}).all(axis=1)
    ]
    found = study.assign(demand, equilibrium=True, gap=1e-10)

    def turn_cost(*nodes):
        return rules.get(nodes, 3.0 * (nodes[0] == nodes[2]))

    volume, made = found.volumes["volume"].to_numpy(), found.turns
    spent, least, _ = excess(
        links, volume, oracle.times(links, volume), demand, turn_cost=turn_cost
    )
    spent += made["volume"] @ list(map(turn_cost, made["from"], made["via"], made["to"]))
    assert found.summary["converged"] and abs(1 - least / spent - found.summary["gap"]) < 1e-13


def test_the_threads_change_nothing():
    links, demand, _ = awkward(7, nodes=300)
    study = transitnet.read_network({"links": links}).study(between="nodes")
    one, three = (study.assign(demand, equilibrium=True, gap=1e-9, threads=n) for n in (1, 3))
    assert one.summary["gaps"] == three.summary["gaps"] and one.summary["iterations"] > 2
    assert one.volumes["volume"].tolist() == three.volumes["volume"].tolist()


def test_places_that_join_along_a_link_reach_equilibrium():
    """Each trip uses half of the first link, so that link's mean volume is half the trips."""
    nodes = pd.DataFrame({"id": list("abc"), "lon": [0, 0.02, 0.04], "lat": 0})
    links = pd.DataFrame({"from": list("abb"), "to": list("bcc"), "time": [4, 10, 15]})
    links = links.assign(capacity=[1000, 1000, 3000], alpha=1, beta=1)
    zones = pd.DataFrame({"id": ["mid", "end"], "lon": [0.01, 0.04], "lat": 0, "node": ["", "c"]})
    study = transitnet.read_network({"links": links, "nodes": nodes}).study(zones=zones)
    found = study.assign(np.array([[0, 2000], [0, 0]]), equilibrium=True, gap=1e-12)
    assert found.volumes["volume"].tolist() == pytest.approx([1000, 1000, 1000], rel=1e-6)
    assert found.skim()["time"][0, 1] == pytest.approx(8 / 2 + 20, rel=1e-5)
