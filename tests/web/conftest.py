import contextlib
import shutil
import signal
import subprocess
import sys
from dataclasses import dataclass
from urllib.parse import parse_qs, urlsplit

import httpx
import pytest

import transitnet
from tests.browser import browser  # noqa: F401
from tests.writers.typed import TOWN


@dataclass
class Served:
    """``transitnet serve`` in a process of its own, and the same project opened here."""

    url: str
    project: transitnet.Project

    @property
    def root(self):
        return self.url.partition("/?")[0]

    @property
    def token(self):
        return parse_qs(urlsplit(self.url).query)["token"][0]

    def request(self, method, path, headers=None, **more):
        headers = {"authorization": f"Bearer {self.token}"} | (headers or {})
        sent = {name: value for name, value in headers.items() if value is not None}
        return httpx.request(
            method, self.root + path, headers=sent, timeout=300, trust_env=False, **more
        )

    def post(self, route, **body):
        return self.request("POST", f"/api/{route}", json=body)


@contextlib.contextmanager
def serving(path, *flags):
    command = [sys.executable, "-m", "transitnet", "serve", path, "--port", "0", "--no-open"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([*command, *flags], **pipes) as server:
        try:
            url = server.stdout.readline().strip()
            assert url, server.stderr.read()
            yield Served(url, transitnet.open_project(path))
        finally:
            server.send_signal(signal.SIGINT)
            said = server.communicate(timeout=120)[1]
    assert server.returncode == 0 and "Traceback" not in said, said


@pytest.fixture
def serve():
    with contextlib.ExitStack() as servers:
        yield lambda *arguments: servers.enter_context(serving(*arguments))


@pytest.fixture(scope="session")
def town_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("town") / "town.gpkg"
    project = transitnet.import_network(path, TOWN / "gtfs")
    project.set_zones(TOWN / "zones.csv")
    project.add_scenario("west_bus", TOWN / "scenario.toml")
    return path


@pytest.fixture(scope="module")
def town(town_file, tmp_path_factory):
    with serving(shutil.copy(town_file, tmp_path_factory.mktemp("served"))) as served:
        yield served
