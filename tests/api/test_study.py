import shutil

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely

import transitnet
from tests.acceptance import random_cases
from tests.api.conftest import TOWN
from transitnet.prepare.walking import walkways
from transitnet.routers import methods
from transitnet.routers.plan import Work

pytestmark = pytest.mark.filterwarnings("ignore::transitnet.TransitnetWarning")


def test_a_study_is_a_snapshot_and_the_project_is_not(town_file, tmp_path):
    project = transitnet.open_project(shutil.copy(town_file, tmp_path))
    early = project.study()
    project.set_params(transfer_penalty=50)
    assert early.replace(method="path").skim().metadata["parameters"]["transfer_penalty"] == 5
    assert project.skim().metadata["parameters"]["transfer_penalty"] == 50
    assert project.params["transfer_penalty"] == 50


def test_a_study_prepares_once_and_a_new_headway_or_weight_finds_no_walk(town, monkeypatch):
    study, prepared, kind = town.study(), [], methods._kind
    monkeypatch.setattr(methods, "_kind", lambda setup: prepared.append(1) or kind(setup))
    before = study.skim(["cost"])["cost"]
    study.assign(TOWN / "demand.csv"), study.skim(["walk"])
    assert len(prepared) == 1
    monkeypatch.setattr(walkways, "_from_each", None)
    slower = {"edit": [{"action": "change", "route": town.routes.id[0], "headway": 40}]}
    for change in ({"scenario": slower}, {"params": {"walk_weight": 3}}):
        assert np.nanmean(study.replace(**change).skim(["cost"])["cost"]) > np.nanmean(before)


def test_a_network_in_memory_takes_zones_scenarios_and_parameters(town):
    project = transitnet.read_network(TOWN / "gtfs")
    project.set_zones(town.zones)
    project.set_params({"walk_weight": 3})
    project.add_scenario("plan", TOWN / "scenario.toml")
    assert (project.scenarios, project.info().summary["zones"]) == (["plan"], 180)
    study = project.study()
    assert study.compare(study.side("plan")).summary["mean_change"] < 0
    project.drop_scenario("plan")
    assert project.scenarios == []


def test_its_tables_are_geodataframes(town):
    for frame in (town.nodes, town.links, town.routes, town.zones):
        assert isinstance(frame, geopandas.GeoDataFrame) and frame.crs == "EPSG:4326"
        assert frame.geometry.notna().all()
    assert (len(town.nodes), len(town.routes), town.zones.jobs.sum()) == (89, 7, 30_961)


def test_an_unknown_option_is_named(town):
    with pytest.raises(transitnet.TransitnetError, match="Did you mean 'period'"):
        town.study(peroid="07:00-08:00")
    with pytest.raises(transitnet.TransitnetError, match="params="):
        town.study(walk_speed=3)
    with pytest.raises(transitnet.TransitnetError, match="Import it again"):
        transitnet.read_network(TOWN / "gtfs").study(by="car")


def test_no_result_replaces_a_file_that_it_was_made_from(town, clinics, tmp_path):
    demand, study = shutil.copy(TOWN / "demand.csv", tmp_path), town.study()
    kept = clinics.read_bytes()
    for result, path in [
        (study.nearest(clinics), clinics),
        (study.skim(origins=clinics), clinics),
        (study.assign(demand), demand),
        (study.compare(study, demand=demand), demand),
    ]:
        with pytest.raises(transitnet.TransitnetError, match="replace an input"):
            result.write(path)
    assert clinics.read_bytes() == kept


def test_the_quickest_journey_is_never_slower_than_walking(town):
    transit, walk = (town.skim(quickest=True, by=by) for by in ("transit", "walk"))
    assert (transit["cost"] <= walk["time"] + 1e-3).all()
    walked = (transit["boardings"] == 0) & (walk["time"] > 0)
    assert walked.sum() > 1000 and walk["distance"][walked].max() > 2.1
    np.testing.assert_allclose(transit["walk"][walked], walk["time"][walked], rtol=1e-5)
    np.testing.assert_allclose(transit["time"], transit["cost"], rtol=1e-4)
    row, column = np.argwhere(walked)[0]
    (leg,) = town.study(quickest=True).explain(transit.ids[row], transit.ids[column]).legs
    assert (leg.kind, leg.cost) == ("walk", pytest.approx(walk["time"][row, column]))


def test_without_streets_a_whole_walk_is_a_straight_line_of_any_length():
    project = transitnet.read_network(TOWN / "gtfs")
    zones = pd.DataFrame({"id": ["a", "b"], "lon": project.nodes.geometry.x[0]})
    zones["lat"] = project.nodes.geometry.y.max() + np.array([0.02, 0.06])
    skim = project.skim(zones=zones, quickest=True)
    assert skim["cost"][0, 1] == pytest.approx(0.04 * 111.195 * 1.3 / 4.5 * 60, rel=1e-4)


@pytest.mark.parametrize(("by", "parking"), [("bicycle", 1), ("car", 3)])
def test_a_first_leg_by_bicycle_or_car_is_the_best_over_the_stops(town, by, parking):
    stops = town.nodes[town.nodes.routes.astype(bool) & ~town.nodes.id.isin(town.nodes.station)]
    study = town.study(method="path", params={"max_access_time": 6})
    ride = study.skim(
        ["time"], by=by, destinations=stops[["id", "geometry"]].assign(id="s" + stops.id)
    )
    onward = study.skim(["cost"], origins=pd.DataFrame({"id": "s" + stops.id, "node": stops.id}))
    first = np.where(ride["time"] <= 6, 2 * (ride["time"] + parking), np.inf)
    expected = (first[:, :, None] + np.nan_to_num(onward["cost"], nan=np.inf)).min(axis=1)
    np.fill_diagonal(expected, 0)
    found = study.skim(["cost"], access_by=by)["cost"]
    np.testing.assert_allclose(np.nan_to_num(found, nan=np.inf), expected, rtol=1e-5)
    assert study.explain(20, 150, access_by=by).legs[0].mode == by


def test_nearest_is_the_least_of_each_row(town, clinics):
    cost = town.skim(quickest=True, destinations=clinics)["cost"]
    found = town.study().nearest(geopandas.read_file(clinics), k=2).to_frame()
    assert list(found.columns) == ["id", "rank", "destination", "time", "geometry"]
    np.testing.assert_allclose(found.time, np.sort(cost)[:, :2].ravel(), rtol=1e-6)
    names = np.array(["20", "north", "150"])
    assert found.destination.tolist() == names[np.argsort(cost)[:, :2]].ravel().tolist()
    many = town.study().nearest(town.zones, k=3).to_frame()
    square = town.skim(quickest=True)["cost"]
    np.testing.assert_allclose(many.time, np.sort(square)[:, :3].ravel(), rtol=1e-6)


@pytest.mark.parametrize(
    "options", [{"method": "path"}, {}, {"by": "walk"}, {"by": "bicycle"}, {"streets": False}]
)
def test_an_isochrone_holds_the_zones_that_are_that_near(town, options):
    zones, slack = town.zones, 1.5
    if not options.pop("streets", True):
        town = transitnet.read_network(TOWN / "gtfs")
    study = town.study(quickest=True, zones=zones, **options)
    time = study.skim(["cost"])["cost"][89]
    limits = np.quantile(time, [0.2, 0.6])
    areas = study.isochrones(zones.geometry[89], limits).to_frame()
    assert areas.is_valid.all() and areas.geometry[1].buffer(1e-3).contains(areas.geometry[0])
    for limit, area in zip(limits, areas.geometry, strict=True):
        inside = shapely.contains(area, zones.geometry.values)
        assert not inside[time > limit + slack].any()
        assert inside[time < limit - slack].mean() > 0.95


def test_people_who_gain_and_lose_are_counted_by_group(town):
    study, zones = town.study(quickest=True), town.zones
    closed = {"base": "plan", "edit": [{"action": "close", "route": town.routes.id[0]}]}
    other = study.replace(scenario=closed)
    found = study.compare(other, weight="population,west", to="jobs", within=30).summary
    before, after = (each.skim(["cost"])["cost"].astype(float) for each in (study, other))
    change = np.where(abs(after - before) > 1e-5 * after, after - before, 0).sum(axis=1) / 179
    jobs = ((after <= 30) * 1 - (before <= 30)) @ zones.jobs.to_numpy()
    for group in ("population", "west"):
        people, outcome = zones[group].to_numpy(), found["people"][group]
        assert (outcome["gain"], outcome["lose"]) == (people @ (change < 0), people @ (change > 0))
        assert outcome["mean_gain"] == pytest.approx(
            -np.average(change, weights=people * (change < 0)), rel=1e-4
        )
        reach = found["access"]["jobs_30"][group]
        assert (reach["gain"], reach["lose"]) == (people @ (jobs > 0), people @ (jobs < 0))
    assert found["people"]["population"]["gain"] > 0 and found["people"]["population"]["lose"] > 0


def test_two_modes_are_compared_as_a_ratio(town, tmp_path):
    car, transit = (town.study(quickest=True, by=by) for by in ("car", "transit"))
    change = car.compare(transit, ratio=True)
    over, under = transit.skim()["cost"], car.skim()["cost"]
    assert change.summary["mean_ratio"] == pytest.approx(over.sum() / under.sum(), rel=1e-4)
    change.write(tmp_path / "ratio.parquet")
    ratios = pd.read_parquet(tmp_path / "ratio.parquet").cost_ratio.to_numpy().reshape(180, 180)
    np.testing.assert_allclose(ratios, over / np.where(under, under, np.nan), rtol=1e-4)


def test_explain_takes_points_and_says_when_walking_is_quicker(town, cli, town_file):
    study, zones = town.study(), town.zones.set_index("id").geometry
    point = zones["20"]
    assert study.explain((point.x, point.y), "150").cost == study.explain("20", "150").cost
    skim, walk = study.skim(), study.skim(by="walk")
    row, column = np.unravel_index(np.nanargmax(skim["time"] - walk["time"]), (180, 180))
    said = cli("explain", town_file, skim.ids[row], skim.ids[column]).out
    assert "Walking all the way would be quicker" in said
    assert "Walking" not in str(study.explain("20", "150"))
    assert "swapped" in cli("explain", town_file, f"{point.y},{point.x}", "150").err


def test_a_strategy_is_told_as_its_main_journey_and_then_the_others():
    from tests.inputs import CASES

    found = transitnet.read_network(CASES / "four_lines").study().explain("A", "B")
    lines = str(found).splitlines()
    assert lines[1].startswith("The main journey, for 50% of passengers")
    shares, costs = zip(
        *((it.split()[0], it.split()[2]) for it in lines if "%  " in it), strict=True
    )
    main = float(next(line for line in lines if line.endswith("total")).split()[1])
    rest = sum(
        float(share[:-1]) / 100 * float(cost) for share, cost in zip(shares, costs, strict=True)
    )
    assert 0.5 * main + rest == pytest.approx(found.cost, abs=0.3)


@pytest.mark.parametrize("seed", random_cases.seeds(12))
def test_no_destination_within_a_limit_is_passed_over(tmp_path, seed):
    case = (random_cases.typed, random_cases.gtfs)[seed % 2](tmp_path, seed)
    study = case.project.study(**case.options).replace(set={"allow_walk_only": False})
    row = study.skim(["cost"])["cost"][0]
    limit = float(np.nanmedian(row)) * 1.001
    found = study._router.cells_within("cost", limit, Work(1))
    np.testing.assert_allclose(found[row <= limit], row[row <= limit], rtol=1e-6)


def test_an_isochrone_may_start_at_a_stop_where_the_centroids_are_zones(town):
    by_name = town.study().isochrones("market square", 12).to_frame()
    by_id = town.study(between="nodes").isochrones("101", 12).to_frame()
    assert by_name.area_km2[0] == by_id.area_km2[0] > 1


def test_a_point_is_explained_whatever_the_diagonal(town):
    point = town.zones.geometry[3]
    halved = town.study(intrazonal="half-nearest").explain(point, "20")
    assert halved.cost == town.study().explain(point, "20").cost


def test_compared_studies_are_named_by_what_differs(town):
    am = town.study(period="07:00-09:00", quickest=True)
    change = am.compare(am.replace(period="10:00-11:00", scenario="plan"), weight="population")
    assert str(change).startswith("From 07:00-09:00 to 10:00-11:00:plan")
    assert "mean time" in str(change)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda study: study.assign(study.skim(["cost"])), "is not demand"),
        (lambda study: study.replace(quickest="false"), "neither True nor False"),
        (lambda study: study.skim(["cost"], threads="2"), "threads cannot be"),
    ],
)
def test_a_value_of_the_wrong_kind_is_refused(town, call, message):
    with pytest.raises(transitnet.TransitnetError, match=message):
        call(town.study())


def test_zones_that_can_only_walk_are_counted(town):
    near = town.study(params={"access_radius": 200})
    stopless = (near.skim(["cost"])["cost"] > 0).sum(axis=1) == 0
    note = f"{stopless.sum()} places have no served stop"
    assert any(note in each for each in near.access("jobs", 30).notes)


@pytest.mark.parametrize(
    ("edited", "options", "in_vain"),
    [
        ("car", {}, True),
        ("car", {"by": "bicycle"}, True),
        ("car", {"by": "car"}, False),
        ("car", {"access_by": "car"}, False),
        ("walk", {"quickest": True}, False),
        ("walk", {"by": "car"}, True),
        ("transit", {"by": "walk"}, True),
        ("transit", {}, False),
    ],
)
def test_a_scenario_for_another_way_to_travel_is_noted(town, clinics, edited, options, in_vain):
    closed = {"edit": [{"action": "close", "street": "Street 9", "by": edited}]}
    study = town.study(scenario="plan" if edited == "transit" else closed, zones=clinics, **options)
    assert any(f'give `by="{edited}"`' in it for it in study.skim(["cost"]).notes) == in_vain


def test_a_first_leg_without_transit_is_noted(town, clinics):
    notes = town.study(by="car", access_by="bicycle", zones=clinics).skim(["cost"]).notes
    assert any("`access_by` is for transit" in each for each in notes)


def test_a_picture_holds_an_isochrone_that_reaches_beyond_the_network():
    area = transitnet.read_network(TOWN / "gtfs").study().isochrones("115", within=[60])
    axes = area.plot().axes[0]
    frame = np.array([axes.get_xlim(), axes.get_ylim()]).T
    filled = np.vstack([each.vertices for each in axes.collections[0].get_paths()])
    assert (filled >= frame[0] - 1e-6).all()
    assert (filled <= frame[1] + 1e-6).all()
