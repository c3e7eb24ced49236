import contextlib
import shutil
import signal
import subprocess
import sys
import threading
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

import httpx
import pytest

import transitnet
from tests.browser import SIZES, browser, settled  # noqa: F401
from tests.store.conftest import cluster, start_cluster  # noqa: F401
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

    def post(self, route, /, **body):
        return self.request("POST", f"/api/{route}", json=body)


@contextlib.contextmanager
def serving(path, *flags, verb=("serve",)):
    command = [sys.executable, "-m", "transitnet", *verb, path, "--port", "0", "--no-open"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([*command, *flags], **pipes) as server:
        try:
            url = next((line.strip() for line in server.stdout if line.startswith("http")), None)
            assert url, server.stderr.read()
            yield Served(
                url, transitnet.open_project(path if "serve" in verb else path / "town.gpkg")
            )
        finally:
            server.send_signal(signal.SIGINT)
            said = server.communicate(timeout=120)[1]
    assert server.returncode == 0 and "Traceback" not in said, said


@pytest.fixture
def serve():
    with contextlib.ExitStack() as servers:
        yield lambda *arguments, **more: servers.enter_context(serving(*arguments, **more))


@pytest.fixture
def elsewhere():
    """Another site on this machine. It gives an empty page, and notes what it is asked."""

    class Blank(BaseHTTPRequestHandler):
        def do_GET(self):
            site.asked.append((self.path, str(self.headers)))
            self.send_response(200)
            self.send_header("content-type", "text/html")
            self.end_headers()

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Blank) as site:
        site.asked, site.url = [], f"http://127.0.0.1:{site.server_port}"
        threading.Thread(target=site.serve_forever, daemon=True).start()
        yield site
        site.shutdown()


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


@pytest.fixture
def visit(browser):  # noqa: F811
    """Open a tab. The test fails on any fault in a script, or any request to another place."""
    context = browser.new_context()
    context.set_default_timeout(240_000)
    trouble, homes = [], []
    context.on("weberror", lambda error: trouble.append(error.error))
    context.on("request", lambda it: it.url.startswith(tuple(homes)) or trouble.append(it.url))

    def open_tab(served, size="laptop"):
        homes.extend([served.root, f"blob:{served.root}"])
        page = context.new_page()
        page.set_viewport_size(dict(zip(("width", "height"), SIZES[size], strict=True)))
        page.goto(served.url)
        return settled(page)

    yield open_tab
    context.close()
    assert not trouble
