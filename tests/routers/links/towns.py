"""Small road networks, as the oracle and the router each take them."""

import math
import random
from itertools import pairwise

import numpy as np

from tests.oracles.roads import Roads
from transitnet.model.arrays import texts
from transitnet.model.network import Links, Network, Nodes, Turns
from transitnet.model.parameters import Parameters
from transitnet.model.setup import Setup
from transitnet.model.zones import Zones


def point(rng):
    return 172.6 + rng.uniform(0, 0.004), -43.5 + rng.uniform(0, 0.004)


def random_roads(seed, *, ruled):
    """A ring of most nodes, with chords, chains, stubs, loops, and parallel and free links."""
    rng = random.Random(seed)
    count = rng.randint(8, 16)
    pairs = list(pairwise([*range(count - 3), 0]))
    pairs += [(rng.randrange(count), rng.randrange(count)) for _ in range(rng.randint(2, 9))]
    links = []
    for pair in pairs:
        for ends in (pair, pair[::-1])[: 1 + (rng.random() < 0.75)]:
            links.append((*ends, 0 if rng.random() < 0.08 else rng.uniform(0.5, 9)))
    rng.shuffle(links)
    roads = Roads([point(rng) for _ in range(count)], links, {count - 1})
    for _ in range(rng.randint(4, 25) * ruled):
        passed = list(rng.choice(links)[:2])
        for _ in range(rng.choice([1, 1, 1, 2, 3])):
            passed.append(rng.choice([b for a, b, _ in links if a == passed[-1]] or [0]))
        roads.rules[tuple(passed)] = rng.choice([math.inf, rng.uniform(0, 5)])
    roads.u_turn = rng.choice([None, None, 1.5]) if ruled else None
    return roads, rng


def network_of(roads, **labels):
    x, y = np.transpose(roads.points)
    through = ~np.isin(np.arange(len(x)), list(roads.not_through))
    nodes = Nodes.of(texts(f"n{at}" for at in range(len(x))), x=x, y=y, through=through)
    tail, head, time = np.transpose(roads.links).astype(float)
    costs = {"time": time, "distance": 1.0 + np.arange(len(time)) % 3}
    labels = {name: texts(values) for name, values in labels.items()}
    minutes = np.array(list(roads.rules.values()), dtype=float)
    turns = Turns(
        np.cumsum([0, *map(len, roads.rules)]),
        np.array([node for passed in roads.rules for node in passed], dtype=np.int32),
        np.nan_to_num(minutes, posinf=0),
        np.isinf(minutes),
    )
    links = Links(tail.astype(np.int32), head.astype(np.int32), costs, labels=labels)
    return Network(nodes, links, geographic=True, turns=turns)


def zones_of(places, prefix="z"):
    """Each place is a node's number, or a point."""
    x, y = np.transpose([(math.nan,) * 2 if isinstance(it, int) else it for it in places])
    nodes = texts(f"n{it}" if isinstance(it, int) else "" for it in places)
    return Zones.of(texts(f"{prefix}{at}" for at in range(len(places))), nodes=nodes, x=x, y=y)


def setup_of(roads, places, **labels):
    parameters = Parameters(u_turn_penalty=roads.u_turn)
    return Setup(network_of(roads, **labels), zones_of(places), parameters)
