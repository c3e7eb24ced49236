import itertools

import numpy as np
import pytest
import shapely

from transitnet.prepare.trips.hop_shapes import cut_at_stops, locate


def cut(shape, stops, geographic=False):
    parts = cut_at_stops(shapely.LineString(shape).wkb, np.array(stops), geographic)
    return [None if part is None else part.tolist() for part in parts[1:-1]]


def test_a_shape_is_cut_at_the_stops_and_loses_what_overruns_them():
    shape = [(-5, 0), (4, 0), (4, 4), (9, 4)]
    assert cut(shape, [(0, 1), (2, -1), (6, 5)]) == [
        [[0, 0], [2, 0]],
        [[2, 0], [4, 0], [4, 4], [6, 4]],
    ]


def test_a_stop_belongs_to_the_pass_that_keeps_the_order_though_another_is_nearer():
    out_and_back = [(0, 0), (10, 0), (10, 1), (0, 1)]
    hops = cut(out_and_back, [(0, 0), (5, 0.9), (10, 0.5), (5, 0.1), (0, 1)])
    assert [hop[-1] for hop in hops] == [[5, 0], [10, 0.5], [5, 1], [0, 1]]


def test_a_shape_that_is_nowhere_near_the_stops_is_not_followed():
    shape, stops = np.array([(10.0, 50), (10.1, 50)]), np.array([(10.0, 50), (10.1, 50.1)])
    assert cut(shape, stops, True) == [None]


@pytest.mark.parametrize("seed", range(10))
def test_no_order_of_distinct_segments_is_nearer(seed):
    random = np.random.default_rng(seed)
    shape, stops = random.normal(size=(8, 2)), random.normal(size=(3, 2))
    segments = shapely.linestrings(np.stack([shape[:-1], shape[1:]], axis=1))
    gaps = shapely.distance(shapely.points(stops)[:, None], segments)
    best = min(gaps[range(3), order].sum() for order in itertools.combinations(range(7), 3))
    _, gap = locate(shape, stops)
    assert gap.sum() <= best + 1e-9
