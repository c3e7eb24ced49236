from tests.inputs import CASES
from tests.readers.saved import night_town, write
from transitnet import open_project


def test_the_report_counts_what_was_read_and_what_was_dropped(cli, tmp_path):
    feed = night_town(tmp_path / "feed", {"stop_times": "ghost,7:00,7:00,west,1,"})
    outcome = cli("import", tmp_path / "p.gpkg", feed, "--json")
    counts = [outcome.json[key] for key in ("nodes", "routes", "trips", "dropped", "repaired")]
    assert counts == [9, 3, 4, 1, 0]
    assert "dropped: 1 call of trips that are not in trips.txt (row 13)" in outcome.err


def test_bad_input_leaves_the_project_as_it_was(cli, tmp_path):
    project, bad = tmp_path / "p.gpkg", write(tmp_path / "bad", links="from,to,time / a,b,-1")
    assert cli("import", project, bad).status == 1
    assert not project.exists()
    assert "nodes" in cli("import", project, CASES / "ring").out
    before = project.read_bytes()
    outcome = cli("import", project, bad, "--replace")
    assert outcome.status == 1 and "links.csv, row 2: time is negative" in outcome.err
    assert "--replace" in cli("import", project, CASES / "mandl").err
    assert "a project already" in cli("import", tmp_path / "q.gpkg", project).err
    assert project.read_bytes() == before


def test_options_reach_the_reader(cli, tmp_path):
    options = ["--time-unit", "hours", "--first-through-node", "2"]
    assert cli("import", tmp_path / "p.gpkg", CASES / "mandl/links.csv", *options).status == 0
    network = open_project(tmp_path / "p.gpkg")._network()
    assert (network.links.costs["time"][0], network.nodes.through[:2].tolist()) == (
        480,
        [False, True],
    )
    assert cli("import", tmp_path / "q.gpkg", CASES / "mandl", "--field", "speed").status == 2


def test_arguments_in_the_wrong_order_are_told_so(cli, tmp_path):
    project = tmp_path / "p.gpkg"
    assert "the project comes first" in cli("import", CASES / "ring", project).err
    cli("import", project, CASES / "ring")
    assert "the project comes first" in cli("import", CASES / "ring", project).err
    assert "the name comes before" in cli("scenario", "add", project, "s.toml", "s").err


def test_replacing_a_network_says_that_zones_are_kept_and_if_they_are_far(cli, tmp_path):
    project = tmp_path / "p.gpkg"
    cli("import", project, CASES / "night_town")
    cli("zones", project, "--grid", 2000)
    same = cli("import", project, CASES / "night_town", "--replace", "--json")
    assert same.json["notes"][-1] == "The project keeps its 5 zones."
    far = write(
        tmp_path / "far", links="from,to,time / a,b,1", nodes="id,lon,lat / a,50,9 / b,50,8"
    )
    assert "km from this network" in cli("import", project, far, "--replace").err


def test_units_that_the_coordinates_contradict_are_a_warning(cli, tmp_path):
    (tmp_path / "links.csv").write_text("from,to,travel_time,length\n1,2,66.7,1112\n")
    (tmp_path / "nodes.csv").write_text("id,lon,lat\n1,10,45\n2,10,45.01\n")
    for said in cli("import", tmp_path / "p.gpkg", tmp_path).err, cli("check", tmp_path).out:
        warned = [line for line in said.splitlines() if line.startswith("Warning")]
        assert "--time-unit second" in warned[-2] and "--length-unit m" in warned[-1]
