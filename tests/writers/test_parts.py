import signal
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from tests.inputs import ROOT
from tests.writers.plans import METADATA, random_plan, read_back
from transitnet.errors import InputError, OutputError
from transitnet.routers.plan import HeldMatrices
from transitnet.writers.skim import write_skim

SIZE = 300
"""Five blocks, and five bands."""


def interrupt(plan, path, *, after):
    def press_ctrl_c(done, total):
        if done == after:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write_skim(plan, path, threads=1, progress=press_ctrl_c)


@pytest.fixture
def computed(monkeypatch):
    """The blocks that the engine is asked for."""
    firsts, fill = [], HeldMatrices.fill
    monkeypatch.setattr(
        HeldMatrices,
        "fill",
        lambda self, first, out: (firsts.append(first), fill(self, first, out)),
    )
    return firsts


@pytest.mark.parametrize("suffix", [".omx", ".csv", ".parquet"])
@pytest.mark.parametrize(("after", "by_rows", "left"), [(3, False, [192, 256]), (7, True, [])])
def test_a_resumed_run_computes_only_what_is_missing(
    tmp_path, computed, suffix, after, by_rows, left
):
    plan, path = random_plan(SIZE, by_rows=by_rows), tmp_path / f"am{suffix}"
    interrupt(plan, path, after=after)
    assert not path.exists()
    computed.clear()
    written = write_skim(plan, path, resume=True)
    assert sorted(computed) == left
    np.testing.assert_array_equal(read_back(path, plan.names), plan.engine.values)
    assert written.reachable == np.isfinite(plan.engine.values[0]).sum() - SIZE
    assert sorted(tmp_path.iterdir()) == sorted(written.files)


def test_resume_with_nothing_to_resume_starts_afresh(tmp_path):
    written = write_skim(random_plan(SIZE), tmp_path / "am.omx", resume=True)
    assert written.notes == ("Kept 0 of 5 blocks from an earlier run.",)


@pytest.mark.parametrize(
    ("other", "message"),
    [
        (random_plan(SIZE, seed=1), "the network or the zones have changed"),
        (random_plan(SIZE, names=("cost",)), "matrices was"),
        (
            replace(random_plan(SIZE), metadata=METADATA | {"parameters": {"transfer_penalty": 9}}),
            "transfer_penalty was 5 and is 9",
        ),
    ],
)
def test_another_run_is_not_resumed_and_the_blocks_stay(tmp_path, computed, other, message):
    plan, path = random_plan(SIZE), tmp_path / "am.omx"
    interrupt(plan, path, after=4)
    with pytest.raises(InputError, match=message):
        write_skim(other, path, resume=True)
    computed.clear()
    write_skim(plan, path, resume=True)
    assert computed == [256]


def test_without_resume_older_blocks_are_not_used(tmp_path):
    interrupt(random_plan(SIZE), tmp_path / "am.omx", after=4)
    other = random_plan(SIZE, seed=1)
    write_skim(other, tmp_path / "am.omx")
    np.testing.assert_array_equal(read_back(tmp_path / "am.omx", other.names), other.engine.values)
    assert [each.name for each in tmp_path.iterdir()] == ["am.omx"]


def test_blocks_that_a_power_cut_spoiled_are_computed_again(tmp_path, computed):
    plan, path = random_plan(SIZE), tmp_path / "am.omx"
    interrupt(plan, path, after=5)
    (zeroed,), (cut,) = tmp_path.glob("*/*.64.block"), tmp_path.glob("*/*.128.block")
    zeroed.write_bytes(bytes(zeroed.stat().st_size))
    cut.write_bytes(b"")
    computed.clear()
    write_skim(plan, path, resume=True)
    assert sorted(computed) == [64, 128]
    np.testing.assert_array_equal(read_back(path, plan.names), plan.engine.values)


@pytest.mark.parametrize(("suffix", "after"), [(".omx", 2), (".omx", 8), (".csv", 8)])
def test_a_killed_run_leaves_the_older_output_and_resumes(tmp_path, suffix, after):
    path = tmp_path / f"am{suffix}"
    write_skim(random_plan(4), path)
    older = path.read_bytes()
    script = f"""
import os, signal
from tests.writers.plans import random_plan
from transitnet.writers.skim import write_skim
def die(done, total):
    if done == {after}:
        os.kill(os.getpid(), signal.SIGKILL)
write_skim(random_plan({SIZE}), {str(path)!r}, progress=die)
"""
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT).returncode == -signal.SIGKILL
    assert path.read_bytes() == older
    plan = random_plan(SIZE)
    written = write_skim(plan, path, resume=True)
    assert int(written.notes[0].split()[1]) >= min(after, 5)
    np.testing.assert_array_equal(read_back(path, plan.names), plan.engine.values)
    assert sorted(tmp_path.iterdir()) == sorted(written.files)


def test_a_second_run_to_the_same_name_is_refused(tmp_path):
    plan, path = random_plan(SIZE), tmp_path / "am.omx"

    def barge_in(done, total):
        with pytest.raises(OutputError, match="another run"):
            write_skim(random_plan(SIZE, seed=1), path)

    write_skim(plan, path, progress=barge_in)
    np.testing.assert_array_equal(read_back(path, plan.names), plan.engine.values)


def test_a_users_folder_of_that_name_is_left_alone(tmp_path):
    notes = tmp_path / "am.omx.partial" / "notes.txt"
    notes.parent.mkdir()
    notes.touch()
    with pytest.raises(OutputError, match="in the way"):
        write_skim(random_plan(4), tmp_path / "am.omx")
    assert list(notes.parent.iterdir()) == [notes]
