"""The routes' answers, without a browser."""

import io
import shlex
import socket
import zipfile

import numpy as np
import pandas as pd
import pytest

import transitnet
from tests.writers.typed import tables
from transitnet.errors import TransitnetWarning
from transitnet.web import questions as ask
from transitnet.web.answers import Answers
from transitnet.web.jobs import Job

CLOSE = {"edit": [{"action": "close", "route": "1"}]}
ROADS = {
    "nodes": "id,lon,lat|a,10,50|b,10.01,50|c,10.02,50|d,10.03,50|e,10.03,50.01"
    "|y,10,50.1|z,10.01,50.1",
    "links": "from,to,two_way,time,distance,name|a,b,yes,0.7,0.7,High|b,c,yes,1.4,0.7,High"
    "|c,d,yes,1,0.7,Low|d,e,no,1,1.1,Up|y,z,yes,1,0.7,High",
}


@pytest.fixture(scope="module")
def roads(tmp_path_factory):
    return transitnet.read_network(tables(tmp_path_factory.mktemp("roads"), **ROADS))


def picked(project, one, other, scenario=None):
    answers = Answers(project)
    sheet = answers.map(ask.OfMap(), Job())
    ends = [sheet["zonePoints"][sheet["zoneIds"].index(node)] for node in (one, other)]
    asked = ask.OfPick(point=tuple(np.mean(ends, axis=0)), reach=20, scenario=scenario)
    return answers.pick(asked, Job())["found"]


def test_a_street_is_the_links_that_belong_together_and_takes_the_speed_given(roads):
    stretch, street = picked(roads, "a", "b")
    assert stretch["links"][0] == street["links"][0] and street["speeds"] == [30, 60]
    assert "both ways" in stretch["about"] and "without the other streets" in street["about"]
    edit = {"action": "change", "speed": 50} | street["links"][0]
    for plan in ({"edit": [edit]}, {"edit": [edit, edit]}):
        assert picked(roads, "a", "b", plan)[1]["speeds"] == [50, 50]
        assert picked(roads, "y", "z", plan)[0]["speeds"] == [42, 42]
        assert picked(roads, "c", "d", plan)[0]["speeds"] == [42, 42]
    (said,) = Answers(roads).edits(ask.OfStudy(scenario={"edit": [edit]}), Job())["sentences"]
    assert said.startswith("Change High")
    assert "one way only, heading north" in picked(roads, "d", "e")[0]["about"]


def test_a_streets_name_lies_on_it_and_along_it(roads):
    sheet = roads.study().map().sheet
    names, place = sheet["names"], dict(zip(sheet["zoneIds"], sheet["zonePoints"], strict=True))
    labels = dict(
        zip(names["words"], zip(names["points"], names["angles"], strict=True), strict=True)
    )
    assert names["words"].count("High") == 2
    for name, ends, angle in (("Low", "cd", 0), ("Up", "de", 90)):
        np.testing.assert_allclose(
            labels[name][0], np.mean([place[it] for it in ends], axis=0), atol=1
        )
        assert abs(labels[name][1]) == angle


def test_a_skim_comes_with_its_zones_ids(roads):
    file = Answers(roads).download(ask.OfDownload(what="skim"), Job())
    with zipfile.ZipFile(io.BytesIO(file.content)) as files:
        assert (file.name, files.namelist()) == ("skim.zip", ["skim.omx", "skim.zones.csv"])
        assert pd.read_csv(files.open("skim.zones.csv")).id.tolist() == list("abcdeyz")


def test_a_command_runs_whatever_its_names_begin_with(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    source = tables(
        tmp_path / "net",
        nodes="id,lon,lat|-a,-10,50|--json,-10.01,50",
        zones="id,node,jobs|-a,-a,1|--json,--json,5",
        links="from,to,time|-a,--json,1",
    )
    project, plan = (
        transitnet.import_network("-p.gpkg", source),
        {"edit": [{"action": "change", "link": ["-a", "--json"], "time": 3}]},
    )
    project.add_scenario("-slow", plan)
    answers, about = Answers(project), {"scenario": plan, "name": "-slow"}
    reach = about | {"to": "jobs", "within": 2}
    for answer in (
        answers.change(ask.OfChange(**reach), Job()),
        answers.times(ask.OfTimes(origin="-a", **reach), Job()),
        answers.journey(ask.OfJourney(origin="-a", destination="--json", **about), Job()),
        answers.isochrones(ask.OfTimes(origin=(-10, 50), **reach), Job()),
    ):
        ran = cli(*shlex.split(answer["command"])[1:])
        assert ran.status == 0 and "-slow" in answer["command"], ran.err


def test_a_stored_scenario_named_as_a_way_to_travel_is_warned_of(roads):
    roads.add_scenario("car", {"edit": [{"action": "close", "street": "Up"}]})
    with pytest.warns(TransitnetWarning, match="car:base"):
        roads.study().side("car")


@pytest.mark.parametrize("method", ["strategies", "timetable"])
def test_a_night_with_no_service_says_so(town, method):
    reply = town.post("map", options={"period": "03:00-04:00", "method": method}).json()
    said = reply.get("error") or reply["warnings"][0]
    assert "03:00-04:00" in said and "--" not in said and "`" not in said


def test_a_first_night_bus_can_be_judged(town):
    options = {"period": "01:00-03:00"}
    assert "Nothing runs" in town.post("map", options=options).json()["warnings"][0]
    edit = {"action": "change", "route": "1", "headway": 30} | options
    reply = town.post("change", options=options, scenario={"edit": [edit]}).json()
    told = reply["summary"]  # on the page people may walk all the way, so journeys get quicker
    assert told["lower"] > 0 == told["higher"] + told["lost"] and reply["views"]


def test_a_browser_that_hangs_up_in_the_middle_of_a_request_leaves_no_traceback(serve, town_file):
    served = serve(town_file)  # which reads the terminal when it stops
    host = served.root.removeprefix("http://")
    head = f"POST /api/map HTTP/1.1\r\nhost: {host}\r\nauthorization: Bearer {served.token}\r\n"
    for rest in ("content-le", "content-length: 9\r\n\r\n{", "content-length: 2\r\n\r\n{}"):
        with socket.create_connection(("127.0.0.1", int(host.partition(":")[2]))) as line:
            line.sendall((head + rest).encode())
            assert served.post("scenarios").is_success
    assert served.post("map").is_success
