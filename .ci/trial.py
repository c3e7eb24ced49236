"""Use an installed transitnet as a new user would, in the current folder."""

import json
import shutil
import signal
import subprocess
import sys
from pathlib import Path
from urllib.parse import quote
from urllib.request import ProxyHandler, Request, build_opener

import h5py

import transitnet

PACKAGE = Path(transitnet.__file__).parent
PROGRAM = Path(sys.executable).with_name("transitnet")
TOWN = "demo/town.gpkg"


def run(*arguments, status=0):
    done = subprocess.run([PROGRAM, *arguments, "--json"], capture_output=True, text=True)
    assert done.returncode == status, done.stderr
    return json.loads(done.stdout)


def demo():
    run("demo")
    assert "Eastmere" in Path("demo/report.html").read_text(encoding="utf-8")


def timetable_skim():
    run("skim", TOWN, "--method", "timetable", "--period", "07:00-08:00", "-o", "timed.omx")
    with h5py.File("timed.omx") as omx:
        assert (omx["data/time_p50"][:] > 0).mean() > 0.5


def equilibrium():
    roads = PACKAGE / "sample_networks" / "road_town"
    run("import", "roads.gpkg", roads)
    ends = "--productions", "drivers", "--attractions", "jobs"
    run("distribute", "roads.gpkg", *ends, "--beta", "0.1", "-o", "trips.csv")
    assert run("assign", "roads.gpkg", "trips.csv", "--equilibrium", "-o", "loads.gpkg")[
        "converged"
    ]


def serve():
    command = [PROGRAM, "serve", TOWN, "--port", "0", "--no-open"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            url, fetch = server.stdout.readline().strip(), build_opener(ProxyHandler({})).open
            assert b"<script" in fetch(url, timeout=300).read()
            asked = Request(url.replace("/?", "/api/times?"), b'{"origin": "20"}')
            assert json.load(fetch(asked, timeout=300))["views"]
            server.send_signal(signal.SIGINT)
            assert server.wait(60) == 0
        finally:
            server.kill()


def released_projects():
    projects = list(Path(__file__).parents[1].glob("tests/store/formats/*.gpkg"))
    assert projects
    for project in projects:
        shutil.copy(project, project.name)
        run("db", "upgrade", project.name)
        run("info", project.name)


def missing_extra():
    url = f"postgresql:///none?host={quote(str(Path.cwd()))}"
    assert "[postgis]" in run("info", url, status=1)["error"]


if __name__ == "__main__":
    # A shell's background job starts with Ctrl-C ignored, and would hand that on to the server.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    assert PACKAGE.is_relative_to(sys.prefix) and (PACKAGE / "py.typed").exists()
    for trial in (demo, timetable_skim, equilibrium, serve, released_projects, missing_extra):
        trial()
