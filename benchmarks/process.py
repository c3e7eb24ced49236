"""The time and the peak memory of a whole command."""

import json
import os
import statistics
import subprocess
import sys
from typing import NamedTuple

TRANSITNET = sys.executable, "-m", "transitnet"
# A child's peak memory starts at its parent's, so a small process does the measuring.
_MEASURE = """
import json, resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(json.dumps([time.perf_counter() - start, peak * (1 if sys.platform == "darwin" else 1024)]))
"""


class Run(NamedTuple):
    seconds: float
    megabytes: float


def as_installed(environment=None):
    """The environment, with Python keeping its bytecode, as it has for any installed package."""
    return os.environ | {"PYTHONDONTWRITEBYTECODE": ""} | (environment or {})


def run_program(*command, repeats=1, environment=None):
    """The median time and the highest peak."""
    command = list(map(str, [sys.executable, "-c", _MEASURE, *command]))
    runs = []
    for _ in range(repeats):
        done = subprocess.run(
            command, capture_output=True, text=True, env=as_installed(environment)
        )
        if done.returncode:
            raise RuntimeError(done.stderr)
        runs.append(json.loads(done.stdout))
    seconds, peaks = zip(*runs, strict=True)
    return Run(statistics.median(seconds), max(peaks) / 1e6)


def run_transitnet(*arguments, **options):
    return run_program(*TRANSITNET, *arguments, **options)
