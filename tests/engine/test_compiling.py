import os
import signal
import subprocess
import sys
import textwrap

import numpy as np
import pytest

import transitnet
from tests.inputs import CASES, ROOT
from transitnet.engine import compiling
from transitnet.engine.compiling import helper

KERNELS = """
import numpy as np
from transitnet.engine.kernel import kernel

@kernel
def double(values) -> int:
    for at in range(len(values)):
        values[at] *= 2
    return len(values)

@kernel
def square(values) -> None:
    values[0] *= values[0]

@kernel
def unasked(values) -> None:
    values[0] = 0

def work(values):
    if double(values):
        square(values)
"""
START = """
import sys, time, numba.core.event, numpy as np
from transitnet import sample_kernels as ours
from transitnet.engine.compiling import ahead, jobs

def while_compiling(act):
    class Listener(numba.core.event.Listener):
        on_start, on_end = (lambda *_: act()), (lambda *_: None)
    numba.core.event.register("numba:compile", Listener())
"""


@pytest.fixture
def start(tmp_path):
    """Start a script that has no main guard, three small kernels and an empty cache."""
    (tmp_path / "sample_kernels.py").write_text(KERNELS)
    (tmp_path / "sitecustomize.py").write_text(
        f"import transitnet; transitnet.__path__.append({str(tmp_path)!r})"
    )
    settings = {
        "PYTHONPATH": os.pathsep.join([str(tmp_path), str(ROOT)]),
        "NUMBA_CACHE_DIR": str(tmp_path / "cache"),
        "NUMBA_NUM_THREADS": "2",
    }

    def started(script, before=""):
        (tmp_path / "script.py").write_text(before + START + textwrap.dedent(script))
        return subprocess.Popen(
            [sys.executable, tmp_path / "script.py"],
            env=os.environ | settings,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )

    return started


def test_a_helper_compiles_the_next_kernel_and_a_damaged_cache_is_made_again(start, tmp_path):
    script = """
        def until_helped():
            for _ in range(2000):
                time.sleep(0.05 * (not any(jobs._ready.values())))
        while_compiling(until_helped)
        values = np.array([3.0])
        with ahead(ours.work, values):
            ours.work(values)
        print(values[0], *(len(it.stats.cache_misses) for it in (ours.double, ours.square)))
        """
    assert start(script).communicate(timeout=200) == ("36.0 1 0\n", "")
    assert not list(tmp_path.rglob("*unasked*"))
    next(tmp_path.rglob("*double*.nbc")).write_bytes(b"cut short")
    script = "values = np.array([3.0]); ours.work(values); print(values[0])"
    assert start(script).communicate(timeout=200) == ("36.0\n", "")


@pytest.mark.parametrize(
    "before",
    [
        "import sys; sys.executable += '-gone'",
        "import os; os.environ['PYTHONHASHSEED'] = 'a helper dies of this'",
        "import numba.core.caching as it; it.CacheImpl._locator_classes = []",
    ],
    ids=["no Python to start", "the helper dies", "no folder can be written"],
)
def test_kernels_compile_without_a_helper(start, before):
    script = """
        with ahead(ours.work, values := np.array([3.0])):
            ours.work(values)
        print(values[0])
        """
    assert start(script, before).communicate(timeout=200) == ("36.0\n", "")


@pytest.mark.skipif(sys.platform == "win32", reason="signals differ")
def test_ctrl_c_does_not_wait_for_a_kernel_that_workers_wait_for(start):
    process = start("""
        import transitnet.__main__, transitnet.cli.main
        from transitnet.engine.blocks import map_on_threads
        while_compiling(lambda: (print("compiling", flush=True), time.sleep(1000)))
        transitnet.cli.main.main = lambda: list(map_on_threads(ours.work, np.ones((4, 1)), 2))
        transitnet.__main__.run()
        """)
    assert process.stdout.readline() == "compiling\n"
    process.send_signal(signal.SIGINT)
    assert process.communicate(timeout=200) == ("", "")
    assert process.returncode == 130


def test_ctrl_c_while_the_command_loads_is_no_traceback():
    script = (
        "import sys, transitnet.__main__\n"
        "class Finder:\n"
        "    def find_spec(name, *_):\n"
        "        if name == 'typer': raise KeyboardInterrupt\n"
        "sys.meta_path.insert(0, Finder); transitnet.__main__.run()"
    )
    ran = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True)
    assert (ran.returncode, ran.stderr) == (130, b"")


@pytest.mark.filterwarnings("ignore::transitnet.TransitnetWarning")
@pytest.mark.parametrize(
    ("source", "ask", "modules"),
    [
        (CASES / "freeth_figure_4_1", lambda it: it.skim(), {"hierarchy", "sweep"}),
        (CASES / "fare_stages", lambda it: it.skim(), {"scan", "components", "fares"}),
        (
            ROOT / "sample_networks" / "town" / "gtfs",
            lambda it: it.skim(method="timetable", period="07:00-07:05"),
            {"sweep", "percentiles", "parts"},
        ),
        (
            ROOT / "sample_networks" / "road_town",
            lambda it: it.assign(10 - 10 * np.eye(len(it.skim().ids)), equilibrium=True),
            {"hierarchy", "growth", "shifts"},
        ),
    ],
    ids=["links", "transit", "timetable", "equilibrium"],
)
def test_a_rehearsal_finds_the_kernels_of_the_real_run(monkeypatch, source, ask, modules):
    class Watched(dict):
        def __setitem__(self, key, work):
            marked.setdefault(work[0], work)

    marked = {}
    with monkeypatch.context() as patch:
        patch.setattr(compiling, "IN_HAND", Watched())
        ask(transitnet.read_network(source).study())
    with helper.helper() as in_helper:
        found = [call for work in marked.values() for call in in_helper(helper.rehearse, *work)]
    assert modules <= {call.module.rpartition(".")[2] for call in found}
    assert all(call.signature in call.kernel.overloads for call in found)
