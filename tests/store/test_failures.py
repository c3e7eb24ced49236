"""Kills, full disks, rivals and read-only files: a project is wholly the old or wholly the new."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import threading
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from tests.inputs import ROOT
from tests.store.projects import contents, grid, sql
from transitnet.errors import StoreError
from transitnet.model.arrays import texts
from transitnet.store.databases import database
from transitnet.store.databases.url import is_url
from transitnet.store.store import Store

MOMENTS = 20


@pytest.fixture(scope="module")
def forked():
    """Run a command in a fork of a warm process. See ``tests.store.forks`` for the options."""
    command = [sys.executable, "-m", "tests.store.forks"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, cwd=ROOT, text=True, **pipes) as parent:

        def run(*arguments, **options):
            parent.stdin.write(
                json.dumps({"arguments": list(map(str, arguments))} | options) + "\n"
            )
            parent.stdin.flush()
            return json.loads(parent.stdout.readline())

        yield run


def typed(folder, side):
    """A grid in the tables format."""
    links = grid(side).network.links
    rows = zip(links.tail, links.head, links.costs["time"], strict=True)
    folder.mkdir()
    (folder / "links.csv").write_text(
        "from,to,time\n" + "".join(f"{a},{b},{t}\n" for a, b, t in rows)
    )
    return folder


def kill_at_seeded_moments(forked, command, reset, state):
    """Kill the command all through its run. Each time the state must be an end's, and whole."""
    assert forked(*command, warm=True)["status"] == 0
    reset()
    old = state()
    whole = forked(*command)
    new = state()
    assert whole["status"] == 0, whole["err"]
    assert all(before != after for before, after in zip(old, new, strict=True))
    reset()
    span, killed = whole["seconds"], 0
    for share in np.random.default_rng(4).permutation(np.linspace(0.02, 1, MOMENTS)):
        while (ran := forked(*command, kill_after=share * span))["status"] != -9:
            assert (ran["status"], state()) == (0, new), ran["err"]
            span = min(span, ran["seconds"]) * 0.97  # It finished first: aim a little earlier.
            reset()
        killed += 1
        now = state()
        assert all(part in ends for part, *ends in zip(now, old, new, strict=True))
        if now != old:
            reset()
    assert killed == MOMENTS
    assert (forked(*command)["status"], state()) == (0, new)


def test_a_killed_import_leaves_the_old_project_or_the_new(location, forked, tmp_path):
    def reset():
        Store.create(location, grid(5), replace=True)

    reset()
    command = ["import", location, typed(tmp_path / "new", 25), "--replace"]
    kill_at_seeded_moments(forked, command, reset, lambda: [contents(location)])


def test_a_killed_decompose_leaves_the_old_decomposition_or_the_new(location, forked):
    def reset():
        sql(location, "UPDATE links SET time = 1 WHERE fid = 1")
        assert forked("decompose", location, warm=True)["status"] == 0
        sql(location, "UPDATE links SET time = 2 WHERE fid = 1")

    Store.create(location, grid(20))
    kill_at_seeded_moments(forked, ["decompose", location], reset, lambda: [contents(location)])


def test_a_killed_skim_leaves_the_old_output_and_run_or_the_new(location, forked, tmp_path):
    def reset():
        assert forked("skim", location, "--save", "am", warm=True)["status"] == 0
        out.write_text("an older output")

    out = tmp_path / "am.csv"
    Store.create(location, grid(9))
    command = ["skim", location, "--between", "nodes", "-o", out, "--save", "am"]
    kill_at_seeded_moments(forked, command, reset, lambda: [contents(location), out.read_bytes()])


def test_a_file_that_cannot_grow_stays_as_it_was(forked, tmp_path):
    path, out, larger = tmp_path / "city.gpkg", tmp_path / "am.csv", typed(tmp_path / "new", 60)
    Store.create(path, grid(20))
    out.write_text("an older output")
    before, size = contents(path), path.stat().st_size
    for command in (
        ("import", path, larger, "--replace"),
        ("decompose", path),
        ("skim", path, "--between", "nodes", "--save", "am"),
        ("skim", path, "--between", "nodes", "-o", out),
        ("import", tmp_path / "other.gpkg", larger),
        ("db", "copy", path, tmp_path / "other.gpkg"),
    ):
        for room in (20_000, size - 20_000):
            ran = forked(*command, largest_file=room)
            assert ran["status"] == 1, command
            assert "space" in ran["err"] or "room" in ran["err"], ran["err"]
            assert contents(path) == before
    assert out.read_text() == "an older output"
    assert not list(tmp_path.glob("other*")) + list(tmp_path.glob(".transitnet*"))


def test_a_server_that_runs_out_of_space_keeps_the_old_project(start_cluster, cli):
    url = start_cluster(largest_file=9 * 2**20).url()
    Store.create(url, grid(25))
    before, large = contents(url), grid(90)
    names = texts(os.urandom(800).hex() for _ in large.network.nodes.ids)
    network = replace(large.network, nodes=replace(large.network.nodes, names=names))
    with pytest.raises(StoreError, match="could not extend file.*space"):
        Store.create(url, replace(large, network=network), replace=True)
    ran = cli("skim", url, "--between", "nodes", "--save", "am")
    assert (ran.status, "could not extend file" in ran.err) == (1, True)
    assert contents(url) == before


def test_a_second_writer_waits_or_is_told(location, monkeypatch):
    store = Store.create(location, grid(3))
    second = threading.Thread(target=store.save_settings, args=[{"wait_factor": 1.0}])
    with store.writing():
        with monkeypatch.context() as hurried:
            hurried.setattr(database, "WAIT_SECONDS", 0.05)
            with pytest.raises(StoreError, match="Another program is using the project"):
                Store.create(location, grid(4), replace=True)
        second.start()
        second.join(0.3)
        assert second.is_alive()
        assert store.load().settings == {}
    second.join()
    assert store.load().settings == {"wait_factor": 1}


def test_of_two_first_imports_at_once_one_wins_whole(location):
    def attempt(side):
        try:
            outcomes.append(Store.create(location, grid(side)) and side)
        except StoreError as error:
            outcomes.append(str(error))

    outcomes = []
    rivals = [threading.Thread(target=attempt, args=[side]) for side in (3, 4)]
    for step in (threading.Thread.start, threading.Thread.join):
        for rival in rivals:
            step(rival)
    winner, refusal = sorted(outcomes, key=lambda outcome: isinstance(outcome, str))
    assert "`replace=True`" in refusal
    assert len(Store.open(location).load().network.nodes) == winner**2


def test_a_reader_sees_one_network_while_another_program_replaces_it(location):
    def keep_replacing():
        for side in (12, 9, 12, 9):
            Store.create(location, grid(side), replace=True)

    store = Store.create(location, grid(9))
    writer, seen = threading.Thread(target=keep_replacing), set()
    writer.start()
    while writer.is_alive():
        network = store.load().network
        seen.add((len(network.nodes), len(network.links)))
        writer.join(0 if is_url(location) else 0.01)
    assert seen
    assert seen <= {(81, 288), (144, 528)}


@pytest.mark.parametrize("released", [False, True])
@pytest.mark.parametrize("journal", ["DELETE", "WAL"])
def test_a_read_only_file_in_a_read_only_folder_skims(forked, open_folder, journal, released):
    shelf, out = open_folder / "shelf", open_folder / "am.csv"
    shelf.mkdir()
    path = shelf / "city.gpkg"
    if released:
        shutil.copyfile(Path(__file__).parent / "formats" / "0001.gpkg", path)
    else:
        Store.create(path, grid(3))
    sql(path, f"PRAGMA journal_mode = {journal}")
    assert forked("skim", path, "-o", open_folder / "expected.csv", warm=True)["status"] == 0
    assert (
        forked("params", shutil.copy(path, open_folder), "wait_factor=1", warm=True)["status"] == 0
    )
    path.chmod(0o444)
    shelf.chmod(0o555)
    ran = forked("skim", path, "-o", out, unprivileged=True)
    assert ran["status"] == 0, ran["err"]
    assert out.read_bytes() == (open_folder / "expected.csv").read_bytes()
    other = open_folder / "pm.csv"
    for command in (("params", path, "wait_factor=1"), ("skim", path, "-o", other, "--save", "pm")):
        refused = forked(*command, unprivileged=True)
        assert (refused["status"], "work on a copy" in refused["err"]) == (1, True), refused
    assert (list(shelf.iterdir()), other.exists()) == ([path], False)


@pytest.fixture
def open_folder():
    """A folder that any user can reach, as pytest's own are not."""
    with tempfile.TemporaryDirectory() as name:
        Path(name).chmod(0o777)
        yield Path(name)
