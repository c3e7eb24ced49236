"""A stored project's skims as a script gets them, by public calls alone."""

import itertools

from benchmarks.timing import THREADS
from transitnet import open_project

FIRST = "first skim of a newly opened project"
AGAIN = "another skim, with new weights"
PREPARED = "the same study again"


class Skims:
    """``weight`` names a parameter that is given a new value each time, so nothing is reused."""

    def __init__(self, path, weight, **options):
        self.path, self.options = path, options
        self.project = open_project(path)
        self.study = self.project.study(**options)
        self._weights = ({weight: step / 10_000} for step in itertools.count(1))

    def first(self, matrices=("cost",)):
        """Opens, loads, prepares and searches."""
        return open_project(self.path).study(**self.options).skim(matrices, threads=THREADS)

    def reweighed(self):
        """A new study of the open project, which checks that the database is unchanged."""
        return self.project.study(params=next(self._weights), **self.options)

    def again(self, matrices=("cost",)):
        return self.reweighed().skim(matrices, threads=THREADS)

    def prepared(self, matrices=("cost",), threads=THREADS):
        """Only searches."""
        return self.study.skim(matrices, threads=threads)

    def tasks(self):
        self.again(), self.prepared()
        return {FIRST: self.first, AGAIN: self.again, PREPARED: self.prepared}
