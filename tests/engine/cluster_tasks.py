"""What the cluster tests run on the workers, which import it by name."""

import os
import signal
from dataclasses import dataclass
from pathlib import Path

from transitnet.errors import InputError
from transitnet.routers.plan import HeldMatrices


def square(shared, number):
    return number**2, os.getpid()


def refuse(shared, number):
    raise InputError("bad", file="a.csv", row=3, fix="Mend it.")


@dataclass
class CountsArrivals:
    """Each process that unpickles it adds a mark to a file of its own."""

    folder: Path

    def __setstate__(self, state):
        self.folder = state["folder"]
        with (self.folder / str(os.getpid())).open("a") as marks:
            marks.write("+")


@dataclass(frozen=True, eq=False)
class DiesOnce(HeldMatrices):
    """The first worker to be given the fourth block kills itself."""

    grave: Path | None = None

    def fill(self, first, out):
        if first == 192 and not self.grave.exists():
            self.grave.touch()
            os.kill(os.getpid(), signal.SIGKILL)
        super().fill(first, out)
