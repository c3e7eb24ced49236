"""What a user waits for a command: usually, the first time, and after Ctrl-C.

A *unit* is the time that Python takes to import the four libraries that any skim needs.
"""

import signal
import statistics
import subprocess
import sys
import tempfile
import time

import h5py
import numpy as np

from benchmarks import cases
from benchmarks.process import TRANSITNET, as_installed, run_program, run_transitnet
from benchmarks.timing import ROUNDS, THREADS

_UNIT = sys.executable, "-c", "import numba, scipy.sparse, sqlalchemy, h5py"
_CTRL_C_AFTER = 0.3, 1.5, 3
"""Seconds from when the command says that it is compiling."""


def porto_alegre_command(table, folder):
    case, output = "Porto Alegre, the skim command", folder / "am.omx"
    command = *_porto_alegre(folder), "-o", output
    _first_and_later(table, case, command, folder, lambda: _matrices(output), "≤ 16", "≤ 3")
    slowest = max(_ctrl_c(command, folder, after) for after in _CTRL_C_AFTER)
    table.measure(case, "  from Ctrl-C to its end, while it compiles", slowest, " s", "< 1")


def first_roads(table, folder):
    output = folder / "roads.omx"
    command = "skim", cases.real("tntp/ChicagoSketch_net.tntp"), "-o", output
    _first_and_later(table, "Chicago Sketch, skim", command, folder, lambda: _matrices(output))


def first_timetable(table, folder):
    """Of five minutes, so that compiling is most of it."""
    case, output = "Porto Alegre, 5-minute timetable", folder / "timed.omx"
    flags = "--method", "timetable", "--period", "07:00-07:05", "-o", output
    command = *_porto_alegre(folder), *flags
    _first_and_later(table, case, command, folder, lambda: _matrices(output), rounds=1)


def first_equilibrium(table, folder):
    case, output = "Barcelona, assign --equilibrium", folder / "volumes.csv"
    net, trips = (cases.real(f"tntp/Barcelona_{each}.tntp") for each in ("net", "trips"))
    command = "assign", net, trips, "--equilibrium", "-o", output
    _first_and_later(table, case, command, folder, output.read_text)


def _porto_alegre(folder):
    return "skim", cases.porto_alegre_project(folder), "--date", cases.PORTO_ALEGRE_DATE


def _matrices(path):
    with h5py.File(path) as omx:
        return np.stack([each[:] for each in omx["data"].values()]).tobytes()


def _empty_cache(folder):
    return {"NUMBA_CACHE_DIR": tempfile.mkdtemp(dir=folder)}


def _first_and_later(table, case, command, folder, read, first="", later="", rounds=ROUNDS):
    """Each run of the command stands between two of the unit."""
    cache, command = _empty_cache(folder), (*command, "--threads", THREADS)
    run_program(sys.executable, "-m", "compileall", "-q", *sys.modules["transitnet"].__path__)
    units, runs, results = [run_program(*_UNIT, repeats=2).seconds], [], set()
    for _ in range(1 + rounds):
        runs.append(run_transitnet(*command, environment=cache))
        units.append(run_program(*_UNIT).seconds)
        results.add(read())
    unit, usual = statistics.median(units), statistics.median(run.seconds for run in runs[1:])
    table.measure(case, "a unit: importing numba, scipy.sparse, sqlalchemy and h5py", unit, " s")
    for what, seconds, target in (
        ("the first run, which compiles", runs[0].seconds, first),
        ("a later run", usual, later),
    ):
        table.measure(case, what, seconds, " s")
        table.measure(case, "  in units", seconds / unit, "", target)
    table.measure(case, "  its peak memory", max(run.megabytes for run in runs[1:]), " MB")
    table.check(case, "the first run's results against the later ones'", len(results) == 1)


def _ctrl_c(command, folder, after):
    with subprocess.Popen(
        list(map(str, [*TRANSITNET, *command])),
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        env=as_installed(_empty_cache(folder)),
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # in a background job too
    ) as process:
        next(line for line in process.stderr if b"ompiling" in line)
        time.sleep(after)
        start = time.perf_counter()
        process.send_signal(signal.SIGINT)
        if process.wait() != 130:
            raise RuntimeError(f"the command ended with {process.returncode}, not by Ctrl-C")
        return time.perf_counter() - start
