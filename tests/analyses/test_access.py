import json
from dataclasses import replace

import geopandas
import numpy as np
import pytest

from tests.acceptance import random_cases
from tests.writers.typed import TOWN, tables
from transitnet.api.opening import open_source

WORTH = {
    "step": lambda minutes, limit: float(minutes <= limit),
    "linear": lambda minutes, limit: max(1 - minutes / (2 * limit), 0),
    "exponential": lambda minutes, limit: 0.5 ** (minutes / limit),
    "gaussian": lambda minutes, limit: 0.5 ** ((minutes / limit) ** 2),
}


@pytest.fixture
def line(tmp_path):
    """From a, b is 10 minutes away and c 25. Nothing leaves c."""
    return tables(
        tmp_path / "line",
        links="from,to,time|a,b,10|b,a,10|b,c,15",
        zones="id,node,jobs,Population,schools|007,a,1,30,|B,b,20,10,2|C,c,300,0,1",
    )


def measured(source, *question, **options):
    asked = dict(zip(("to", "within", "decay", "matrix"), question, strict=False))
    found = open_source(source).study(**options).access(**asked)._found
    return [measure.values.tolist() for measure in found.measures]


def test_the_table_has_a_column_a_cut_off_and_counts_a_zones_own(cli, line, tmp_path):
    out = tmp_path / "out.csv"
    result = cli("access", line, "--to", "jobs,schools", "--within", "9.5,25", "-o", out, "--json")
    assert out.read_text().splitlines() == [
        "id,jobs_9.5,jobs_25,schools_9.5,schools_25",
        "007,1,321,0,3",
        "B,20,321,2,3",
        "C,300,300,1,1",
    ]
    summary = result.json["summary"]["jobs_9.5"]
    assert (summary["mean"], summary["median"], summary["p90"]) == ((30 + 200) / 40, 1, 20)
    assert result.json["notes"] == ["schools is blank in 1 of 3 zones, which counts as 0."]
    assert json.loads((tmp_path / "out.csv.json").read_text())["access"]["weight"] == "population"


@pytest.mark.parametrize("decay", WORTH)
@pytest.mark.parametrize("make", [random_cases.roads, random_cases.typed])
def test_it_equals_a_plain_sum_over_the_skim(tmp_path, make, decay):
    case = make(tmp_path, 6)  # 65 zones: two blocks.
    setup, jobs = case.setup(), np.random.default_rng(0).uniform(0, 99, 65)
    study = case.project.study(**case.options).replace(
        zones=replace(setup.zones, attributes={"jobs": jobs})
    )
    found = study.access("jobs", (7.7777, 31.4159), decay=decay, matrix="cost")._found
    for measure in found.measures:
        expected = [
            sum(
                WORTH[decay](c, measure.within) * n
                for c, n in zip(row, jobs, strict=True)
                if c >= 0
            )
            for row in case.skim(matrices=["cost"])["cost"].tolist()
        ]
        np.testing.assert_allclose(measure.values, expected)
    assert found.measures[0].values.sum() < found.measures[1].values.sum()


@pytest.mark.parametrize("transit", [False, True])
def test_a_journey_of_exactly_the_cut_off_counts(tmp_path, transit):
    stops = range(41)
    files = {
        "links": "from,to,time|" + "|".join(f"{n},{n + 1},0.7" for n in stops[:-1]),
        "zones": "id,node,jobs|" + "|".join(f"{n},{n},1" for n in stops),
    }
    if transit:
        files["routes"] = "route,stops|r," + " ".join(map(str, stops))
    limits = tuple(round(0.7 * n, 1) - less for less in (0, 0.001) for n in stops[1:])
    from_first = [values[0] for values in measured(tables(tmp_path, **files), ("jobs",), limits)]
    assert from_first == [*range(2, 42), *range(1, 41)]


def test_a_new_route_that_costs_less_but_takes_longer_does_not_lower_it(tmp_path):
    files = {
        "links": "from,to,time|a,b,5|b,c,5",
        "zones": "id,node,jobs|A,a,0|C,c,1",
        "transfers": "from,to,penalty|b,b,30",
        "routes": "route,stops,headway,times|1,a b,4,|2,b c,4,|direct,a c,4,18",
    }
    source, params = tables(tmp_path, **files), {"routes.1.boarding_penalty": 9, "walk_weight": 3}
    assert measured(source, ("jobs",), (13.9, 14), params=params) == [[0, 1], [1, 1]]
    assert measured(source, ("jobs",), (21.9, 22), "step", "cost") == [[0, 1], [1, 1]]


def test_walking_alone_counts(tmp_path):
    source = tables(
        tmp_path,
        nodes="id,lon,lat|a,10,50|b,10.1,50",
        links="from,to,time|a,b,5",
        routes="route,stops,headway|1,a b,60",
        zones="id,lon,lat,jobs|A,10,50,1|N,10,50.009,10",  # 1 km: 17.3 minutes on foot.
    )
    assert measured(source, ("jobs",), (17, 18)) == [[1, 10], [11, 11]]


def test_a_layer_has_each_zones_place(cli, tmp_path):
    options = ("--zones", TOWN / "zones.csv", "--to", "JOBS", "--within", "20")
    ran = cli("access", TOWN / "gtfs", *options, "--decay", "linear", "-o", tmp_path / "a.gpkg")
    assert ran.status == 0, ran.err
    layer = geopandas.read_file(tmp_path / "a.gpkg")
    assert list(layer.columns) == ["id", "jobs_linear_20", "geometry"]
    assert layer.geometry.is_valid.all() and layer.crs == "EPSG:4326"


def test_the_output_never_replaces_the_project(cli, line, tmp_path):
    project = tmp_path / "city.gpkg"
    assert cli("import", project, line).status == 0
    before = project.read_bytes()
    ran = cli("access", project, "--to", "jobs", "--within", "9", "-o", project)
    assert (ran.status, project.read_bytes()) == (1, before)


@pytest.mark.parametrize(
    ("options", "status", "said"),
    [
        (["--to", "job", "--within", "5"], 1, "Did you mean 'jobs'?"),
        (["--to", "jobs", "--within", "soon"], 2, "like 30,45"),
        (["--to", "jobs", "--within", "-5"], 2, "cannot be -5"),
        (["--to", "jobs", "--within", "nan"], 2, "cannot be nan"),
        (["--to", "jobs", "--within", ","], 2, "needs both"),
        (["--to", "jobs", "--within", "5", "--decay", "gauss"], 2, "gaussian"),
        (["--to", "jobs", "--within", "5", "--matrix", "fare"], 1, "no matrix 'fare'"),
        (["--to", "jobs", "--within", "5", "-o", "a.omx"], 2, ".png"),
    ],
)
def test_a_bad_question_gets_its_fix(cli, line, options, status, said):
    ran = cli("access", line, *options)
    assert ran.status == status and said in ran.err


def test_it_needs_zones(cli):
    ran = cli("access", TOWN / "gtfs", "--to", "jobs", "--within", "5")
    assert ran.status == 1 and "--zones" in ran.err


def test_weights_that_the_least_time_ignores_are_named():
    params = {"transfer_penalty": 30, "walk_speed": 4}
    study = open_source(TOWN / "gtfs").study(zones=TOWN / "zones.csv", params=params)
    assert "play no part: transfer_penalty. " in "".join(study.access("jobs", 30).notes)
    assert "no part" not in "".join(study.access("jobs", 30, matrix="cost").notes)
