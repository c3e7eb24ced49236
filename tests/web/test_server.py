import hashlib
import shutil
import socket
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from tests.inputs import ROOT
from tests.writers.typed import TOWN
from transitnet import open_project
from transitnet.errors import LimitError
from transitnet.web import answers, downloads
from transitnet.web.app import ROUTES
from transitnet.web.guard import MOST_BYTES
from transitnet.web.jobs import Job
from transitnet.web.questions import OfDownload
from transitnet.web.server import Server

CLOSE = {"edit": [{"action": "close", "route": "1"}]}
CENTRE = [171.93, -43.72]


def adding(**values):
    return {"edit": [{"action": "add", "route": "N", "speed": 20, "headway": 5} | values]}


@pytest.mark.parametrize(
    "headers",
    [
        {"authorization": None},
        {"authorization": "Bearer wrong"},
        {"host": "example.org"},
        {"origin": "http://example.org"},
        {"origin": "null"},
    ],
)
def test_only_the_page_or_a_holder_of_the_token_is_answered(town, headers):
    assert town.request("GET", "/").status_code == 200
    for method, path in [
        ("GET", "/"),
        ("GET", "/none"),
        *(("POST", f"/api/{it}") for it in ROUTES),
    ]:
        reply = town.request(method, path, headers, json={"name": "x", "scenario": CLOSE})
        assert reply.status_code == 403 and list(reply.json()) == ["error"]
    assert "x" not in town.project.scenarios


def test_it_is_on_loopback_and_lets_no_other_page_frame_or_read_it(town):
    other = Server(town.project, port=0)
    with other._socket as listening:
        assert listening.getsockname()[0] == "127.0.0.1" and town.token not in other.url
    assert town.url.startswith("http://127.0.0.1:") and len(town.token) >= 32
    headers = town.request("GET", "/").headers
    assert "frame-ancestors 'none'" in headers["content-security-policy"]
    assert not {"set-cookie", "access-control-allow-origin"} & set(headers)


@pytest.mark.parametrize(
    ("route", "body", "said"),
    [
        ("times", {"origin": CENTRE, "options": {"zones": str(TOWN / "zones.csv")}}, "zones"),
        ("edits", {"scenario": str(TOWN / "scenario.toml")}, "scenario is not valid"),
        ("edits", {"scenario": {"base": str(TOWN / "scenario.toml")}}, "no scenario"),
        ("open", {"name": str(TOWN / "scenario.toml")}, "no scenario"),
        ("edits", {"scenario": adding(line="line.gpkg")}, "never a file"),
        ("edits", {"scenario": {"edit": [{"action": "close", "links": "a.csv"}]}}, "never a file"),
        ("edits", {"scenario": {"edits": [{"line": "line.gpkg"}]}}, "edits is not valid"),
        ("edits", {"scenario": {"edit": CLOSE["edit"] * 2001}}, "2000"),
        ("edits", {"scenario": adding(line=[CENTRE, [0, 0]], stop_spacing=20)}, "1,000 stops"),
        ("edits", {"scenario": adding(stops=["101", "102"], headway=1e-9)}, "headway must"),
        ("edits", {"scenario": {"params": {"access_radius": 1e9}}}, "stored scenario"),
        ("edits", {"scenario": {"edit": [{"action": "close", "route": "9"}]}}, "no route '9'"),
        ("times", {"origin": CENTRE[::-1]}, "swapped"),
        ("times", {"origin": CENTRE, "within": 1e6}, "within is not valid"),
        ("times", {"origin": CENTRE, "to": "jbos"}, "Did you mean 'jobs'"),
        ("times", {}, "origin is not valid"),
        ("map", {"options": {"date": "1999-01-01"}}, "1999-01-01"),
        ("map", {"options": {"by": "car"}}, "by car"),
        ("change", {}, "nothing to show"),
    ],
)
def test_a_bad_request_gets_a_message(town, route, body, said):
    reply = town.post(route, **body)
    assert reply.status_code == 400 and said.lower() in reply.json()["error"].lower()


def test_a_body_that_is_too_long_or_is_not_json_is_refused(town):
    assert town.request("POST", "/api/map", content=b" " * (MOST_BYTES + 1)).status_code == 413
    assert town.request("POST", "/api/map", content=iter([b"{}"])).status_code == 411
    for body in (b"{", b"[" * 100_000, b"\xff"):
        assert town.request("POST", "/api/map", content=body).status_code == 400


def test_nothing_is_written_until_save(town):
    def state():
        files = sorted(Path(town.project.name).parent.iterdir())
        return {each.name: hashlib.sha256(each.read_bytes()).digest() for each in files}

    before = state()
    for what in ("skim", "layer", "report", "scenario"):
        assert town.post("download", what=what, scenario=CLOSE, to="jobs").status_code == 200
    assert state() == before
    assert town.post("save", name="closed", scenario=CLOSE).status_code == 200
    assert state() != before


def test_save_does_not_overwrite_what_changed_meanwhile(town):
    mine = town.post("save", name="plan", scenario=CLOSE).json()["text"]
    assert town.post("save", name="plan", scenario=CLOSE).status_code == 409
    theirs = {"edit": [{"action": "close", "route": "2"}]}
    town.project.add_scenario("plan", theirs)
    refused = town.post("save", name="plan", scenario=CLOSE, previous=mine)
    assert refused.status_code == 409 and "meanwhile" in refused.json()["error"]
    opened = town.post("open", name="plan").json()
    assert opened["scenario"] == theirs
    assert town.post("save", name="plan", scenario=CLOSE, previous=opened["text"]).is_success


def test_a_save_stores_all_or_nothing_and_of_two_at_once_one_wins(town):
    broken = {"edit": [*CLOSE["edit"], {"action": "close", "route": "9"}]}
    assert town.post("save", name="race", scenario=broken).status_code == 400
    assert "race" not in town.project.scenarios
    plans = [{"edit": [{"action": "close", "route": route}]} for route in "12"]
    with ThreadPoolExecutor() as pool:
        replies = list(pool.map(lambda plan: town.post("save", name="race", scenario=plan), plans))
    statuses = [reply.status_code for reply in replies]
    assert sorted(statuses) == [200, 409]
    assert town.post("open", name="race").json()["scenario"] == plans[statuses.index(200)]


def test_too_many_zones_are_refused_with_what_to_do_instead(town_file, monkeypatch):
    monkeypatch.setattr(downloads, "MOST_DOWNLOADED_ZONES", 100)
    with pytest.raises(LimitError, match="Run this instead: transitnet skim"):
        answers.Answers(open_project(town_file)).download(OfDownload(what="skim"), Job())
    monkeypatch.setattr("transitnet.api.map.MOST_ZONES", 100)
    with pytest.raises(LimitError, match="--grid"):
        open_project(town_file).study().map()


def test_a_stored_scenarios_parameters_come_along(town):
    town.project.add_scenario("slow", {"params": {"walk_speed": 2}})
    scenario = town.post("open", name="slow").json()["scenario"]
    assert town.post("change", scenario=scenario).json()["summary"]["mean_change"] > 1


def test_an_edit_to_the_project_is_seen_at_the_next_request(serve, town_file, tmp_path):
    served = serve(shutil.copy(town_file, tmp_path))
    before = served.post("times", origin=CENTRE).json()
    served.project.set_zones(served.project.zones[:40])
    after = served.post("times", origin=CENTRE).json()
    assert [len(it["views"][0]["values"]) for it in (before, after)] == [180, 40]
    assert before["sheet"] != after["sheet"] == served.post("map").json()["id"]


def test_a_port_in_use_or_a_bad_tile_address_gets_its_fix(cli, town_file):
    with socket.create_server(("127.0.0.1", 0)) as mine:
        ran = cli("serve", town_file, "--no-open", "--port", mine.getsockname()[1])
    assert ran.status == 1 and "--port 0" in ran.err
    ran = cli("serve", town_file, "--no-open", "--tiles", "tiles.png")
    assert ran.status == 2 and "{z}/{x}/{y}" in ran.err


def test_every_route_is_in_the_manual():
    manual = (ROOT / "docs" / "serve.md").read_text(encoding="utf-8")
    assert [name for name in ROUTES if f"| `{name}` |" not in manual] == []
