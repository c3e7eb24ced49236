"""``--method timetable`` on real feeds: against the time-expanded graph, and against R5."""

import numpy as np
import pandas as pd
import pytest

import transitnet
from tests.acceptance.agreement import sample
from tests.acceptance.answers import FEEDS
from tests.acceptance.real_cases import project_of
from tests.inputs import real
from tests.oracles.places import Zone
from tests.oracles.timetable import Timetable

pytestmark = pytest.mark.filterwarnings("ignore::transitnet.errors.TransitnetWarning")
PERCENTS = (5, 50, 95)


def central_places(oracle):
    """Seven stops and seven points beside stops, from the middle half of the vehicles' calls."""
    stops = [oracle.runs[run].stops[at] for run, at in oracle.hops]
    points = np.array([oracle.service.stops[stop].point for stop in stops])
    central = np.argsort(np.hypot(*(points - np.median(points, axis=0)).T), kind="stable")
    chosen = central[sample(14, len(central) // 2)].tolist()
    tied = [Zone(f"at {at}", stops[at]) for at in chosen[::2]]
    return tied + [Zone(f"near {at}", point=tuple(points[at] + (0.002, 0))) for at in chosen[1::2]]


@pytest.mark.parametrize(
    ("name", "period", "params", "arrive_by"),
    [
        ("caltrain", "07:00-09:00", {}, False),
        ("caltrain", "23:30-24:30", {"board_slack": 0}, False),
        ("cairns", "07:00-08:00", {"max_transfers": 1}, False),
        ("cairns", "17:00-18:00", {"walk_weight": 1.7, "first_wait_weight": 1.2}, True),
        ("berlin_extract", "07:00-09:00", {}, False),
        ("nyc_subway", "00:10-00:40", {"max_time": 70}, False),
        ("nyc_subway", "08:00-08:15", {"max_time": 50}, True),
        ("porto_alegre_bus", "07:00-07:10", {"max_time": 30, "transfer_radius": 100}, False),
        ("sao_paulo", "07:00-07:10", {"max_time": 50, "transfer_radius": 100, "draws": 0}, False),
    ],
)
def test_a_sample_of_stops_and_points_equals_the_time_expanded_graph(
    name, period, params, arrive_by
):
    options = {"date": FEEDS[name].date, "period": period, "arrive_by": arrive_by}
    known = {key: value for key, value in params.items() if key != "draws"}
    oracle = Timetable(real(f"gtfs/{name}.zip"), **options, params=known)
    zones = central_places(oracle)
    oracle.zones, oracle.shaky = zones, np.zeros((len(zones),) * 2, dtype=bool)
    places = pd.DataFrame(
        [(zone.id, zone.node, *(zone.point or (None, None))) for zone in zones],
        columns=["id", "node", "lon", "lat"],
    )
    study = project_of(name).study(method="timetable", zones=places, params=params, **options)
    found = study.skim(["cost", "served", *(f"time_p{each}" for each in PERCENTS)])
    assert list(found.ids) == places["id"].tolist()

    times, costs = oracle.times(), oracle.costs()
    firm, served = ~oracle.shaky, np.isfinite(costs)
    assert served.any(axis=2).sum() > 2 * len(zones)
    for percent in PERCENTS:
        expected = oracle.percentile(times, percent)
        np.testing.assert_allclose(found[f"time_p{percent}"][firm], expected[firm], rtol=1e-6)
    mean = np.ma.masked_invalid(costs).mean(axis=2).filled(np.nan)
    np.testing.assert_allclose(found["cost"], mean, rtol=1e-5, atol=1e-4)
    np.testing.assert_allclose(found["served"], served.mean(axis=2), rtol=1e-6)


def test_porto_alegres_median_times_are_near_those_that_r5r_publishes():
    files = "gtfs/porto_alegre_bus_afternoon.zip", "gtfs/porto_alegre_rail.zip"
    city = transitnet.read_network(*map(real, files), real("osm/porto_alegre.osm.pbf"))
    zones = pd.read_csv(real("zones/porto_alegre.csv")).set_index("id", drop=False)
    published = {"2a3cf": 78, "295b7": 45, "284a3": 60, "2809b": 47, "285cf": 38}
    params = {"walk_speed": 3.6, "walk_detour": 1, "access_radius": 1800}
    params |= {"transfer_radius": 1000, "max_transfers": 2}
    study = city.study(method="timetable", date="2019-05-13", period="14:00-15:00", params=params)
    found = study.skim(
        ["time_p50"],
        origins=zones.loc[["89a901291abffff"]],
        destinations=zones.loc[[f"89a901{each}ffff" for each in published]],
    )
    np.testing.assert_allclose(np.floor(found["time_p50"][0]), list(published.values()), atol=1)
