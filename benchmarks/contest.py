"""One case: transitnet and its peers take turns, and their results are compared."""

import contextlib

import numpy as np

from benchmarks.skims import AGAIN, FIRST, PREPARED
from benchmarks.table import Times
from benchmarks.timing import THREADS, interleaved, timed

_FEW = THREADS
_SLOW_SECONDS = 1.5
"""A peer's step that takes longer is timed once, not in every round."""


class _Entrant:
    """A prepared peer, with as many centroids as it can do in its time."""

    def __init__(self, make, graph):
        self.size, self.first = len(graph.origins), {}
        shuffled = np.random.default_rng(0).permutation(self.size)
        self.steps = {
            "prepare": lambda: make(graph),
            "few": lambda: self.peer.query(shuffled[:_FEW]),
            "sample": lambda: self.peer.query(self.sample),
        }
        self.peer = self._take("prepare")
        self._take("few")
        count, enough = 2 * _FEW, self.first["few"] + self.peer.sample_seconds
        while count < self.size and self.first.get("sample", 0) < enough:
            count *= 2
            self.sample = np.sort(shuffled[:count])
            result = self._take("sample")
        self.costs = self.peer.costs(result)

    def _take(self, step):
        self.first[step], result = timed(self.steps[step])
        return result

    def tasks(self):
        quick = [step for step, seconds in self.first.items() if seconds < _SLOW_SECONDS]
        return {(self, step): self.steps[step] for step in quick}

    def times(self, medians):
        """Along the line through the two timings, so that a fixed cost is counted once."""
        prepare, few, sample = (medians.get((self, step), self.first[step]) for step in self.steps)
        each = min((sample - few) / (len(self.sample) - _FEW), sample / len(self.sample))
        return Times(prepare, sample + each * (self.size - len(self.sample)))

    def equals(self, ours):
        ours = (ours if self.peer.by_rows else ours.T)[self.sample]
        theirs = np.where(self.costs < 1e30, self.costs, np.nan)
        theirs[np.arange(len(self.sample)), self.sample] = 0
        return np.allclose(ours, theirs, rtol=1e-5, atol=self.peer.tolerance, equal_nan=True)


def contest(table, case, graph, peers, costs, our_tasks):
    """Print everyone's times, and whether each peer's matrix is ``costs``.

    Returns the median seconds of ``our_tasks``, and the peers' times by name.
    """
    with contextlib.ExitStack() as running:
        entrants = []
        for peer in peers:
            try:
                make = running.enter_context(peer.available())
            except ImportError as reason:
                table.say(case, f"{peer.name} is left out: {reason}")
            else:
                entrants.append(_Entrant(make, graph))
        tasks = dict(our_tasks)
        for entrant in entrants:
            tasks |= entrant.tasks()
        seconds = interleaved(tasks)
    for entrant in entrants:
        label, count = entrant.peer.name, len(entrant.sample)
        if count < entrant.size:
            label += (
                f" (scaled from {count:,} {'origins' if entrant.peer.by_rows else 'destinations'})"
            )
        table.times(
            case, label, entrant.peer.threads, entrant.times(seconds), entrant.equals(costs)
        )
    ours = {name: seconds[name] for name in our_tasks}
    for name, total in ours.items():
        search = min(ours[PREPARED], total)
        table.times(case, f"transitnet: {name}", THREADS, Times(total - search, search))
    return ours, {entrant.peer.name: entrant.times(seconds) for entrant in entrants}


def against(table, case, ours, others, targets=None):
    """All of our call against the search alone, of the first peer and of the quickest."""
    targets, names = targets or {}, list(others)
    for name in dict.fromkeys(names[:1] + sorted(names, key=lambda it: others[it].query)[:1]):
        for call, what in ((FIRST, "first skim"), (AGAIN, "new weights")):
            target = targets.get(call, "") if name == names[0] else ""
            table.ratio(case, f"{what} against {name}", others[name].query / ours[call], target)
