"""Relations that a plan must keep on any feed, and its trips against a plain list of them."""

import itertools
import math
import random
from collections import defaultdict

import numpy as np
import pytest

import transitnet
from tests.acceptance.answers import FEEDS
from tests.acceptance.random_cases import seeds
from tests.acceptance.random_plans import RandomLines
from tests.inputs import CASES, real
from tests.prepare.plans import change, close, edited, plan, vehicles
from transitnet.errors import InputError
from transitnet.model.period import clock
from transitnet.readers.sources import read_network

pytestmark = pytest.mark.filterwarnings("ignore::transitnet.errors.TransitnetWarning")
METHODS = ("strategies", "path", "network", "timetable")
WEDNESDAY, HOLIDAY, SATURDAY = "2026-03-04", "2026-03-06", "2026-03-07"


def lines(tmp_path, seed):
    feed = RandomLines(tmp_path / str(seed), random.Random(seed))
    return feed, feed.rng


def cells(study, *edits, matrix="cost"):
    return study.replace(scenario=plan(*edits) if edits else None).skim([matrix], threads=1)[matrix]


def restatements(route, stops):
    """Lists of edits that leave a route as it is."""
    yield [change(route, stops=stops)]
    yield [change(route, frequency_factor=1, speed_factor=1, shift=0)]
    yield [change(route, shift=7), change(route, shift=-7)]
    yield [change(route, speed_factor=factor, days="wed") for factor in (1.3, 1 / 1.3)]
    yield [close(route, period="16:00-17:00", days="sun")]


@pytest.mark.parametrize("method", METHODS)
def test_an_edit_that_restates_what_is_there_changes_no_cell(tmp_path, method):
    for seed in seeds(2):
        feed, rng = lines(tmp_path, seed)
        period = rng.choice(["07:00-09:00", "06:10-07:00"])
        study = transitnet.read_network(feed.source).study(
            method=method, date=WEDNESDAY, period=period
        )
        every = [change(route, stops=it) for route, own in feed.patterns.items() for it in own]
        np.testing.assert_array_equal(cells(study, *every), before := cells(study))
        route = rng.choice(list(feed.patterns))
        for edits in restatements(route, rng.choice(feed.patterns[route])):
            np.testing.assert_allclose(
                cells(study, *edits), before, 1e-6, err_msg=f"{seed} {edits}"
            )


def test_a_whole_factor_raises_no_time_on_the_timetable(tmp_path):
    fell = 0
    for seed in seeds(6):
        feed, rng = lines(tmp_path, seed)
        options = {"date": rng.choice([WEDNESDAY, HOLIDAY, SATURDAY]), "quickest": True}
        options |= {
            "period": "06:30-08:00",
            "params": {"draws": rng.choice([0, 3]), "max_time": 1200},
        }
        study = transitnet.read_network(feed.source).study(method="timetable", **options)
        when = rng.choice([{}, {}, {"period": "07:00-07:40"}, {"days": ["wed", "sat"]}])
        more = change(
            rng.sample(list(feed.patterns), 2), frequency_factor=rng.choice([2, 3]), **when
        )
        times = (cells(study, *edits, matrix="time_p50") for edits in ([], [more]))
        before, after = (np.nan_to_num(each, nan=1e9) for each in times)
        assert (after <= before).all(), seed
        fell += (after < before).any()
    assert fell > len(seeds(6)) / 2


def directions_of(feed, found):
    """Each direction's vehicles. The feed knows the way that each pattern runs."""
    ways = defaultdict(list)
    for each in found:
        main = [stop[:2] for stop in feed.patterns[each.route][0]]
        shared = [main.index(stop[:2]) for stop in each.stops if stop[:2] in main]
        ways[each.route, shared[0] < shared[1] or main[0] == main[-1]].append(each)
    return ways


def test_no_service_is_invented(tmp_path):
    for seed in seeds(8):
        feed, rng = lines(tmp_path, seed)
        network, date = read_network([feed.source]).network, rng.choice([WEDNESDAY, HOLIDAY])
        minutes, factor = rng.choice([4, 7.5, 25, 200]), rng.choice([0.3, 0.5, 1.01, 1.5, 2])
        listed = directions_of(feed, vehicles(network, date))
        for keys in ({"headway": minutes}, {"frequency_factor": factor}):
            after = edited(network, {"action": "change", "mode": "bus"} | keys)
            made = directions_of(feed, vehicles(after, date))
            assert made.keys() == listed.keys()
            for way, own in listed.items():
                old, new = (np.array([it.start for it in each]) for each in (own, made[way]))
                spells = np.split(old, np.flatnonzero(np.diff(old) > 7200) + 1)
                assert {it.stops for it in made[way]} <= {it.stops for it in own}
                if "headway" in keys:
                    right = [np.arange(it[0], it[-1] + 1, 60 * minutes) for it in spells]
                    assert set(new) == set(np.concatenate(right)), (seed, way)
                else:
                    places = np.arange(math.floor((len(old) - 1) * factor + 1e-9) + 1) / factor
                    right = np.interp(places, np.arange(len(old)), old)
                    right = [
                        at for at in right if any(it[0] <= round(at) <= it[-1] for it in spells)
                    ]
                    for end in (it[at] for it in spells for at in (0, -1)) if factor > 1 else ():
                        right += [end] * int(np.abs(np.rint(right) - end).min() >= 600)
                    assert np.abs(new[:, None] - right).min(axis=0).max() <= 0.5001, (seed, way)
                    assert np.abs(new[:, None] - right).min(axis=1).max() <= 0.5001, (seed, way)


def test_edits_by_time_act_on_just_the_trips_that_start_then(tmp_path):
    for seed in seeds(8):
        feed, rng = lines(tmp_path, seed)
        network, route = read_network([feed.source]).network, rng.choice(list(feed.patterns))
        start = 60 * rng.choice([0, 380, 420, 447, 1400])
        end, days = start + 60 * rng.randint(20, 200), rng.choice([None, ["wed"], ["tue", "sat"]])
        when = {"period": f"{clock(start)}-{clock(end)}", "days": days}
        stop = rng.choice(feed.patterns[route][0][1:-1])

        def faster(it):
            return [it._replace(departures=it.departures[:1])]

        def passing(it, stop=stop):
            stops = tuple(each for each in it.stops if each != stop)
            first = it.departures[it.stops[0] == stop]
            return [it._replace(stops=stops, departures=(first,))] * (len(stops) > 1)

        def later(it):
            return [it._replace(departures=tuple(time + 120 for time in it.departures))]

        kinds = [
            (close(route, **when), lambda _: []),
            (change(route, shift=2, **when), later),
            (change(route, speed_factor=1.7, **when), faster),
            (change(route, skip=stop, **when), passing),
        ]
        for (edit, by_hand), date in itertools.product(kinds, [WEDNESDAY, SATURDAY]):
            today = {WEDNESDAY: ("tue", "wed", "thu"), SATURDAY: ("fri", "sat", "sun")}[date]
            right = []
            for it in vehicles(network, date):
                chosen = it.route == route and any(
                    start <= it.start - 86_400 * day < end and (not days or today[day + 1] in days)
                    for day in (-1, 0, 1)
                )
                right += by_hand(it) if chosen else [it]
            got = vehicles(edited(network, edit), date)
            untouched = {it for it in right if len(it.departures) > 1}
            assert untouched <= set(got), (seed, edit)
            brief = [
                {(it.route, it.stops, round(it.start, 2)) for it in each} for each in (got, right)
            ]
            assert brief[0] == brief[1], (seed, edit)


def test_any_list_of_edits_makes_a_sound_timetable(tmp_path):
    made = 0
    for seed in seeds(12):
        feed, rng = lines(tmp_path, seed)
        network, edits = read_network([feed.source]).network, []
        for _ in range(5):
            route = rng.choice(list(feed.patterns))
            own, other = rng.choice(feed.patterns[route]), f"{rng.randrange(5)}{rng.randrange(5)}a"
            moved = [each for each in own if rng.random() < 0.8]
            moved.insert(rng.randint(0, len(moved)), rng.choice([other, [10.013, 50.01]]))
            keys = rng.choice([
                {"headway": 9}, {"frequency_factor": 1.4}, {"shift": -400}, {"skip": own[1]},
                {"stops": moved}, {"stops": moved, "speed": 25, "dwell": 0.2},
                {"departures": ["7:10"]},
                {"speed_factor": 0.7, "stretch": own[:2]}, {"action": "close"},
                {"action": "close", "stretch": rng.sample(own, 2)},
            ])  # fmt: skip
            when = {"period": "07:00-08:10", "days": "weekdays", "towards": own[-1]}
            edit = (
                change(route) | keys | {key: it for key, it in when.items() if rng.random() < 0.3}
            )
            try:
                after = edited(network, *edits, edit)
            except InputError:
                continue
            edits.append(edit)
        table = after.transit.timetable
        assert len(set(table.trip_ids)) == len(table.trip_ids) and table.trip_start.min() >= 0
        assert all(min(np.diff(it.departures)) >= 0 for it in vehicles(after, WEDNESDAY))
        study = transitnet.read_network(feed.source).study(
            date=WEDNESDAY, method=rng.choice(METHODS)
        )
        assert not (cells(study, *edits) < 0).any()
        made += len(edits)
    assert made > 3 * len(seeds(12))


@pytest.mark.parametrize(
    "name", [*FEEDS, "porto_alegre_bus_afternoon", "spec_sample", "odd_bom", "odd_calendar_dates"]
)
def test_restating_any_pattern_of_a_real_feed_leaves_its_service_the_very_same(name):
    """Every method reads only that service, so no cell can change."""
    network = read_network([real(f"gtfs/{name}.zip")]).network
    patterns, routes, ids = network.transit.patterns, network.routes.ids, network.nodes.ids
    own = list(
        zip(patterns.route, np.split(ids[patterns.stop], patterns.starts[1:-1]), strict=True)
    )
    own = random.Random(0).sample(own, min(len(own), len(seeds(10))))
    after = edited(network, *(change(routes[route], stops=list(stops)) for route, stops in own))
    assert after.transit is network.transit and after.nodes is network.nodes


def test_porto_alegre_s_cuts_and_restatements_have_the_right_sign():
    project = transitnet.read_network(real("gtfs/porto_alegre_bus.zip"))
    zones = real("zones/porto_alegre.csv")
    evening = project.study(zones=zones, date="2019-05-07", period="19:00-21:00")
    before, after = cells(evening), cells(evening, change("T11", headway=12))
    assert np.nanmean(after - before) > 0 and not (after < before - 1e-3).any()
    timed = project.study(zones=zones, date="2019-05-07", method="timetable", period="07:00-07:30")
    before, after = cells(timed), cells(timed, change("T4", frequency_factor=1.01))
    assert abs(np.nanmean(after - before)) < 0.05


@pytest.mark.parametrize("keys", [{"headway": 7}, {"frequency_factor": 1.3}, {"speed_factor": 0.4}])
def test_a_plan_s_feed_has_its_headways_and_its_departures_at_each_stop(tmp_path, keys):
    when = {"date": "2026-03-03", "period": "08:10-10:00"}
    study = transitnet.read_network(CASES / "valley_line").study(
        scenario=plan(change("1", **keys)), **when
    )
    study.export(tmp_path / "plan.zip", format="gtfs")
    own, read = (
        study.service(),
        transitnet.read_network(tmp_path / "plan.zip").study(**when).service(),
    )
    np.testing.assert_allclose(own.routes["headway"], read.routes["headway"])
    np.testing.assert_allclose(own.stops["departures_per_hour"], read.stops["departures_per_hour"])
