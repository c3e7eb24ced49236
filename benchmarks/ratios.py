"""What transitnet is measured against itself in: threads, more matrices, assignment."""

import numpy as np

from benchmarks.timing import THREADS, interleaved


def own_ratios(table, case, skims):
    everything = skims.prepared(None)
    count, size = len(everything.matrices), len(everything.ids)
    trips = np.random.default_rng(0).uniform(0.1, 2, (size, size))
    tasks = {
        "cost": skims.again,
        "all": lambda: skims.again(None),
        "assign": lambda: skims.reweighed().assign(trips, threads=THREADS),
        "search": skims.prepared,
        "search all": lambda: skims.prepared(None),
        "one thread": lambda: skims.prepared(threads=1),
    }
    for task in tasks.values():
        task()
    seconds = interleaved(tasks)
    for what, slower, quicker, target in [
        (f"all {count} matrices against cost alone, with new weights", "all", "cost", "≤ 4"),
        ("  in a study that is prepared", "search all", "search", "≤ 4"),
        ("assigning every pair against cost, with new weights", "assign", "cost", ""),
        ("two threads against one, in a study that is prepared", "one thread", "search", "≥ 1.8"),
    ]:
        table.ratio(case, what, seconds[slower] / seconds[quicker], target)
