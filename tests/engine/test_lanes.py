import numpy as np
import pytest
from numba import njit

from transitnet.api.opening import open_source
from transitnet.engine.lanes import bits, everywhere, lane_rows, least, load, store, where
from transitnet.engine.transpose import transpose


@njit
def arithmetic(rows):
    one, other = load(rows, 0), load(rows, 1)
    store(rows, 2, least(one + 2, other))
    store(rows, 3, where((one < other) & (one < 0.5), one * other, everywhere(rows, 3) / other))
    return bits(one == other)


def test_lanes_equal_numpy_with_infinities_too():
    rows = lane_rows(4)
    rows[:2] = np.random.default_rng(1).choice([0.25, 0.75, 3, np.inf], (2, 64))
    one, other = rows[:2].copy()
    mask = arithmetic(rows)
    assert rows.ctypes.data % 64 == 0
    assert [bool(mask >> lane & 1) for lane in range(64)] == (one == other).tolist()
    np.testing.assert_array_equal(rows[2], np.minimum(one + 2, other))
    np.testing.assert_array_equal(
        rows[3], np.where((one < other) & (one < 0.5), one * other, 3 / other)
    )


def test_a_sum_of_whole_numbers_stops_at_the_largest():
    rows = lane_rows(3, np.int16)
    rows[:2] = np.random.default_rng(1).choice([0, 9, 30_000, 32_767], (2, 64))
    njit(lambda it: store(it, 2, least(load(it, 0) + 5_000, load(it, 1) + load(it, 1))))(rows)
    wide = rows.astype(int)
    np.testing.assert_array_equal(rows[2], np.minimum(wide[0] + 5_000, 2 * wide[1]).clip(0, 32_767))


@pytest.mark.parametrize("shape", [(1, 1), (16, 16), (64, 65), (33, 15), (47, 130)])
def test_a_transpose_fills_a_view_and_nothing_round_it(shape):
    source = np.random.default_rng(2).random((140, 64), dtype=np.float32)
    whole = np.zeros((70, 150), dtype=np.float32)
    expected = whole.copy()
    view = np.s_[3 : 3 + shape[0], 5 : 5 + shape[1]]
    expected[view] = source.T[: shape[0], : shape[1]]
    transpose(source, whole[view])
    np.testing.assert_array_equal(whole, expected)


@pytest.mark.filterwarnings("ignore:distance is empty")
@pytest.mark.parametrize("hop", [0.1, 0.7, 1 / 3, 1.01])
@pytest.mark.parametrize("method", ["path", "network"])
@pytest.mark.parametrize("calls", [250, 5000])
def test_rounding_stays_within_the_promise_along_a_very_long_journey(tmp_path, calls, method, hop):
    stops = range(5001)
    (tmp_path / "links.csv").write_text(
        "from,to,time\n" + "".join(f"{n},{n + 1},{hop}\n" for n in stops[:-1])
    )
    routes = [f"{n},{' '.join(map(str, stops[n : n + calls + 1]))}\n" for n in stops[:-1:calls]]
    (tmp_path / "routes.csv").write_text("route,stops\n" + "".join(routes))
    (tmp_path / "zones.csv").write_text("id,node\n" + "".join(f"{n},{n}\n" for n in stops[::125]))
    options = {"method": method, "matrices": ["cost"], "params": {"transfer_penalty": 0}}
    cost = open_source(tmp_path).skim(**options)["cost"]
    np.testing.assert_allclose(cost[0], hop * np.array(stops[::125]), rtol=1e-5)
