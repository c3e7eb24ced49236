"""A prepared search under new arrays equals one that is prepared from them."""

from dataclasses import replace

import numpy as np
import pytest

from tests.acceptance.random_cases import typed
from transitnet.engine.trips import by_block
from transitnet.model.zones import Demand
from transitnet.routers.frequency.router import FrequencyRouter

pytestmark = pytest.mark.filterwarnings("ignore::transitnet.TransitnetWarning")


@pytest.fixture(params=[(seed, method) for seed in range(4) for method in ("strategies", "path")])
def router(request, tmp_path):
    seed, method = request.param
    return FrequencyRouter(typed(tmp_path, seed).setup(method=method))


def between_places(costs):
    return np.where(np.eye(len(costs), dtype=bool), 0, costs)


def test_new_frequencies_and_ride_times_give_the_costs_of_a_new_service(router):
    rng, service, search = np.random.default_rng(0), router.service, router.repeated
    more, slower = (
        rng.choice([0, 0.5, 1, 3], len(service.stop)),
        rng.uniform(1, 2, len(service.stop)),
    )
    frequency = np.where(more > 0, service.frequency, 0) * more
    edited = replace(service, frequency=frequency, ride=service.ride * slower)
    edited = replace(edited, pickup=service.pickup & (frequency > 0))
    right = FrequencyRouter(router.setup, edited).plan(["cost"]).compute()[0]
    changed = search.under(frequency, search.ride_cost * slower)
    np.testing.assert_allclose(between_places(changed.costs()), right, rtol=1e-5)
    back = changed.under(service.frequency, search.ride_cost).costs()
    np.testing.assert_array_equal(between_places(back), router.plan(["cost"]).compute()[0])


def test_a_load_gives_the_total_cost_and_its_slope(router):
    rng, search, count = np.random.default_rng(1), router.repeated, len(router.ends.centroids)
    table = rng.uniform(0, 5, (count, count))
    trips = by_block(Demand(*np.nonzero(table), table.ravel()), count, by_rows=False)
    # Away from ties, where the cost has a corner.
    frequency = search.frequency * rng.uniform(0.8, 1.2, len(search.frequency))
    search = search.under(frequency, search.ride_cost + rng.uniform(0, 0.5, len(frequency)))
    loaded = search.load(trips)
    assert loaded.cost == pytest.approx(np.nansum(table * between_places(search.costs())), 1e-5)
    way, finite = rng.uniform(0, 1e-5, len(frequency)), np.nan_to_num(frequency, posinf=0)
    change = search.under(frequency * (1 + way)).load(trips).cost - loaded.cost
    assert change == pytest.approx(loaded.slope @ (finite * way), rel=1e-2, abs=1e-9)
