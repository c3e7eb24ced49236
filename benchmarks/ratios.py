"""What transitnet is measured against itself in: threads, more matrices, assignment."""

from benchmarks.cases import demand_between_all
from benchmarks.timing import THREADS, interleaved
from transitnet.routers.choice import plan_skim, router_for
from transitnet.routers.plan import Work


def own_ratios(table, case, setup):
    cost, everything, prepared = plan_skim(setup, ["cost"]), plan_skim(setup), router_for(setup)
    demand = demand_between_all(len(cost.ids))
    tasks = {
        "cost": lambda: cost.compute(THREADS),
        "one thread": lambda: cost.compute(1),
        "everything": lambda: everything.compute(THREADS),
        "skim": lambda: plan_skim(setup, ["cost"]).compute(THREADS),
        "assign": lambda: router_for(setup).load(demand, Work(THREADS)),
        "load": lambda: prepared.load(demand, Work(THREADS)),
    }
    for task in tasks.values():
        task()
    seconds = interleaved(tasks)
    for what, slower, quicker, target in [
        ("two threads against one", "one thread", "cost", "≥ 1.8"),
        (f"all {len(everything.names)} matrices against cost alone", "everything", "cost", "≤ 4"),
        ("assigning every pair against the cost skim", "assign", "skim", "≤ 5"),
        ("  with preparation left out of both", "load", "cost", ""),
    ]:
        table.ratio(case, what, seconds[slower] / seconds[quicker], target)
