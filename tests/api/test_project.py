import numpy as np
import pandas as pd
import pytest

import transitnet
from tests.inputs import CASES, ROOT

TOWN = ROOT / "sample_networks" / "town"


@pytest.fixture
def project(tmp_path):
    return transitnet.import_network(tmp_path / "stages.gpkg", CASES / "fare_stages")


def cost(skim, origin, destination):
    return skim["cost"][skim.ids.index(origin), skim.ids.index(destination)]


def test_a_frame_has_a_row_a_pair_and_equals_the_written_file(project, tmp_path):
    skim = project.skim(matrices=["cost", "fare"], intrazonal="half-nearest")
    frame = skim.to_frame()
    skim.write(tmp_path / "skim.parquet")
    assert list(frame) == ["origin", "destination", "cost", "fare"]
    cells = frame.set_index(["origin", "destination"])
    assert cells.loc["School", "Beach"].tolist() == pytest.approx([22, 1.1])
    assert cells.loc["School", "School"].tolist() == pytest.approx([2.5, 0.4])
    assert pd.read_parquet(tmp_path / "skim.parquet").to_dict("list") == frame.to_dict("list")


def test_an_unknown_matrix_is_a_key_error_that_suggests_the_nearest(project):
    skim = project.skim(matrices="time")
    assert skim.matrices == ("time",)
    with pytest.raises(KeyError, match="Did you mean 'time'"):
        skim["Time"]
    with pytest.raises(transitnet.TransitnetError, match="Did you mean 'boardings'"):
        project.skim(matrices=["boarding"])


def test_parameters_come_from_the_project_then_the_scenario_then_the_file_then_set(
    cli, project, tmp_path
):
    path, scenario, file = tmp_path / "stages.gpkg", tmp_path / "s.toml", tmp_path / "p.toml"
    scenario.write_text("[params]\ntransfer_penalty = 20\n")
    file.write_text("transfer_penalty = 30\n")
    assert cli("params", path, "transfer_penalty=10").status == 0
    layers = [[], ["--scenario", scenario], ["--params", file], ["--set", "transfer_penalty=40"]]
    found = [
        cli("explain", path, "Square", "School", "--json", *sum(layers[:count], [])).json["cost"]
        for count in (1, 2, 3, 4)
    ]
    assert found == [18, 28, 38, 48]
    assert cost(project.skim(params=file), "Square", "School") == 38


def test_zones_may_be_a_geodataframe_in_any_crs(tmp_path):
    import geopandas

    project = transitnet.import_network(tmp_path / "town.gpkg", TOWN / "gtfs")
    expected = project.skim(zones=TOWN / "zones.csv", matrices=["cost"])
    table = pd.read_csv(TOWN / "zones.csv", dtype={"id": str})
    points = geopandas.points_from_xy(table.pop("lon"), table.pop("lat"), crs=4326)
    project.set_zones(geopandas.GeoDataFrame(table, geometry=points).to_crs(3857))
    found = transitnet.open_project(tmp_path / "town.gpkg").skim(matrices=["cost"])
    assert found.ids == expected.ids
    np.testing.assert_allclose(found["cost"], expected["cost"], rtol=1e-5)


def test_the_threads_change_no_bit(tmp_path):
    project = transitnet.import_network(tmp_path / "town.gpkg", TOWN / "gtfs")
    one, three = (project.skim(zones=TOWN / "zones.csv", threads=count) for count in (1, 3))
    for name in one.matrices:
        np.testing.assert_array_equal(one[name], three[name])


def test_matrices_that_cannot_fit_in_memory_are_refused_before_any_is_computed(
    project, monkeypatch
):
    monkeypatch.setattr("transitnet.routers.plan.memory_bytes", lambda: 100)
    with pytest.raises(transitnet.TransitnetError, match="transitnet skim"):
        project.skim()


def test_a_link_closed_by_any_cost_cuts_its_routes_and_spoils_no_distance(tmp_path):
    (tmp_path / "links.csv").write_text("from,to,time,distance\na,b,1,inf\nb,c,1,2\nc,d,1,3\n")
    (tmp_path / "routes.csv").write_text("route,stops\n1,a b\n2,b c d\n")
    skim = transitnet.import_network(tmp_path / "p.gpkg", tmp_path).skim(matrices=["distance"])
    assert list(skim) == ["distance"]
    np.testing.assert_equal(skim["distance"][:2], [[0, np.nan, np.nan, np.nan], [np.nan, 0, 2, 5]])
