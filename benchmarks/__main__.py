"""Run the benchmark of skims and print its table.

The modules graphs and imports are benchmarks too: python -m benchmarks.graphs
"""

import argparse
import gc
import importlib
import os
import platform
import sys
import tempfile
import time
import warnings
from pathlib import Path

from benchmarks.table import Table
from benchmarks.timing import ROUNDS, THREADS

# Each section's module, and its cases: functions of the table and a scratch folder.
USUAL = {
    "roads": ("chicago", "sydney", "berlin", "streets", "roads_10x"),
    "links": ("turns", "without_metis", "many_places"),
    "congestion": (
        "barcelona_equilibrium",
        "chicago_equilibrium",
        "berlin_equilibrium",
        "warm_start",
    ),
    "transit": (
        "porto_alegre",
        "quick_edits",
        "crowding",
        "few_to_many",
        "homes_by_transit",
        "sao_paulo",
        "new_york",
    ),
    "timetable": ("porto_alegre_timetable", "against_cafein", "sao_paulo_timetable"),
    "verdict": ("timetable_verdict",),
    "questions": ("by_transit", "by_car"),
    "counts": ("spoilt_matrices", "roanoke_counts"),
    "service": ("porto_alegre_service", "all_routes_edited"),
    "commands": ("whole_commands", "million_stop_times", "feed_export"),
    "waiting": ("porto_alegre_command", "first_roads", "first_timetable", "first_equilibrium"),
    "stores": ("both_databases", "arrow_drivers", "slowed_links"),
    "sets": ("model_set",),
    "page": ("served_page",),
    "assembly": ("lane_loops",),
    "optimise": ("porto_alegre_sites", "five_hundred_stops"),
}
LARGE = {
    "roads": ("roads_100x",),
    "stores": ("million_nodes",),
    "congestion": ("austin_equilibrium", "regional_equilibrium"),
    "transit": ("transit_10x", "transit_100x"),
    "timetable": ("timetable_10x",),
    "commands": ("country", "twenty_million_stop_times"),
    "optimise": (
        "mandl",
        "mumford0",
        "mumford1",
        "mumford3",
        "mandl_with_waits",
        "rivera_with_waits",
        "cairns_routes",
        "porto_alegre_headways",
    ),
}


def chosen_cases(arguments):
    """Pairs of a section and a case."""
    usual, large = (
        [(section, case) for section, cases in group.items() for case in cases]
        for group in (USUAL, LARGE)
    )
    names = dict.fromkeys(name for pair in usual + large for name in pair)
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--large", action="store_true", help="the very large cases instead")
    parser.add_argument("--only", metavar="NAME,...", help=f"from: {', '.join(names)}")
    options = parser.parse_args(arguments)
    only = set(options.only.split(",") if options.only else USUAL)
    if unknown := only - set(names):
        parser.error(f"no section or case is named {', '.join(sorted(unknown))}")
    group = large if options.large else usual
    return [
        (section, case)
        for section, case in usual + large
        if (section in only and (section, case) in group) or case in only
    ]


def main(arguments=None):
    chosen, start = chosen_cases(arguments), time.perf_counter()
    os.environ |= {"OMP_NUM_THREADS": str(THREADS), "AEQ_SHOW_PROGRESS": "FALSE"}
    warnings.simplefilter("ignore")
    from benchmarks.cases import MissingData

    table = Table()
    table.note(
        f"{platform.machine()}, {os.cpu_count()} processors, Python {platform.python_version()}. "
        f"Medians of up to {ROUNDS} interleaved rounds; a peer's result is compared with ours."
    )
    with tempfile.TemporaryDirectory(prefix="transitnet-bench-") as folder:
        tempfile.tempdir = folder  # AequilibraE leaves its matrices there.
        Path(folder).chmod(0o711)  # PostgreSQL runs as another user.
        for section, case in chosen:
            try:
                getattr(importlib.import_module(f"benchmarks.{section}"), case)(table, Path(folder))
            except MissingData as reason:
                table.say(case, f"left out: {reason}")
            gc.collect()
    table.note(f"The run took {time.perf_counter() - start:.0f} s.")
    table.close()
    return 1 if table.wrong else 0


if __name__ == "__main__":
    sys.exit(main())
