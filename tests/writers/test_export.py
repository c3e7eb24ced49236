import warnings

import numpy as np
import pytest

from tests.inputs import CASES, ROOT, real
from tests.readers.saved import write
from transitnet.api.opening import open_source
from transitnet.api.project import Project
from transitnet.errors import OutputError, TransitnetWarning, UsageError
from transitnet.readers.sources import read_network
from transitnet.writers.export import export

TOWN = ROOT / "sample_networks" / "town"
TARGETS = {"tables": "out", "gmns": "out", "gis": "out.gpkg", "geojson": "out.geojson"}


def check_round_trip(
    project, tmp_path, target, methods=("strategies", "path", "network"), ties=False, **options
):
    """With ``ties``, paths of equal cost may differ in their other matrices."""
    path = tmp_path / TARGETS.get(target, target)
    export(project._study(**options), path, target if target in ("tables", "gmns") else None)
    back = open_source(path)
    assert [note for note in back._store.notes if note.action != "assumed"] == []
    for method in methods:
        with warnings.catch_warnings(action="ignore", category=TransitnetWarning):
            before, after = project.skim(method=method, **options), back.skim(method=method)
        assert list(after.ids) == list(before.ids)
        assert np.isfinite(before["cost"]).sum() > len(before.ids)
        for name in before.matrices if not ties else {"cost", "fare"} & {*before.matrices}:
            np.testing.assert_allclose(after[name], before[name], 2e-5, 1e-3, err_msg=name)


@pytest.mark.filterwarnings("ignore:.*, though ")
@pytest.mark.parametrize("target", [*TARGETS, "out.shp"])
def test_a_link_network_comes_back_with_its_costs_zones_and_odd_ids(tmp_path, target):
    source = write(
        tmp_path / "in",
        links="from,to,time,distance,co2,geometry,two_way / "
        '007,=A1,1.25,900,3,"LINESTRING (10 1, 10.5 1.5, 11 1)",yes / =A1,Öst 2,0,1,0,,yes / '
        "007,Öst 2,inf,1,1,, / Öst 2,007,9,1,1,,",
        nodes="id,lon,lat,through / 007,10,1,no / =A1,11,1, / Öst 2,11,2, / alone,12,2,",
        zones="id,node,lon,lat,jobs / z1,007,,,5 / z2,,11.001,2,",
    )
    check_round_trip(open_source(source), tmp_path, target, ["network"])
    back = open_source(tmp_path / TARGETS.get(target, target))
    np.testing.assert_array_equal(back._load().zones.attributes["jobs"], [5, np.nan])
    assert (
        back._network().links.shapes.tolist()
        == open_source(source)._network().links.shapes.tolist()
    )


@pytest.mark.parametrize("target", TARGETS)
@pytest.mark.parametrize("case", ["ring", "four_lines", "fare_stages"])
def test_typed_networks_come_back(tmp_path, case, target):
    check_round_trip(open_source(CASES / case), tmp_path, target)


@pytest.mark.parametrize("target", TARGETS)
def test_a_timetable_comes_back_with_its_dwells_rules_and_stations(tmp_path, target):
    when = {"date": "2026-03-07", "period": "00:00-01:00"}
    check_round_trip(open_source(CASES / "night_town"), tmp_path, target, **when)


@pytest.mark.parametrize("target", ["tables", "gis"])
def test_a_scenario_comes_back_with_fares_and_headways_that_differ_by_call(tmp_path, target):
    options = {
        "period": "06:40-07:35",
        "zones": TOWN / "zones.csv",
        "scenario": TOWN / "scenario.toml",
    }
    check_round_trip(open_source(TOWN / "gtfs"), tmp_path, target, **options)


@pytest.mark.parametrize("target", ["tables", "gmns", "gis"])
def test_streets_come_back(tmp_path, target):
    streets = write(
        tmp_path / "in",
        links="from,to,time,distance / a,b,1,9 / b,c,1,0.4",
        nodes="id,lon,lat / a,10,0 / b,10.04,0 / c,10.042,0",
        zones="id,lon,lat / 1,10.001,0.001 / 2,10.042,0.001",
    )
    project = Project(
        read_network([CASES / "night_town", streets / "links.csv", streets / "nodes.csv"])
    )
    when = {"date": "2026-03-07", "period": "00:00-01:00", "zones": streets / "zones.csv"}
    check_round_trip(project, tmp_path, target, **when)


def test_a_real_timetable_comes_back(tmp_path):
    project = open_source(real("gtfs/caltrain.zip"))
    check_round_trip(
        project, tmp_path, "tables", ties=True, date="2017-07-25", period="07:00-09:00"
    )


def test_nothing_that_is_there_is_overwritten_or_mixed_in(tmp_path):
    setup = open_source(CASES / "ring")._study()
    write(tmp_path / "mine", notes="keep")
    write(tmp_path, ".zones.geojson", out="{}")
    with pytest.raises(OutputError, match="a folder with files in it"):
        export(setup, tmp_path / "mine")
    with pytest.raises(OutputError, match="would be imported together"):
        export(setup, tmp_path / "out.geojson")
    with pytest.raises(UsageError, match="written as a folder"):
        export(setup, tmp_path / "out.csv")
    assert sorted(path.name for path in tmp_path.rglob("*.*")) == ["notes.csv", "out.zones.geojson"]
