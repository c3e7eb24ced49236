"""Letting a walk all the way compete with riding."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from transitnet.engine.blocks import Engine
from transitnet.engine.kernel import Scratch
from transitnet.engine.transit.engine import PATH_COST
from transitnet.model.arrays import Floats


@dataclass(frozen=True, eq=False)
class OrWalking:
    """An engine whose pairs walk all the way wherever that costs no more."""

    riding: Engine
    """Has ``names`` first, and also ``cost``, and with a fare ``PATH_COST``."""
    walker: Engine
    names: tuple[str, ...]
    weight: float
    """The cost of a minute's walk."""
    scratch: Scratch[dict[tuple[int, ...], Floats]] = field(default_factory=Scratch)

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of origins and of destinations."""
        return self.riding.shape

    @property
    def by_rows(self) -> bool:
        """As for the walker."""
        return self.riding.by_rows

    def fill(self, first: int, out: Floats) -> None:
        """Compute one block."""
        held, count = self.scratch.get(dict), len(self.riding.names)
        if out.shape not in held:
            held[out.shape] = np.empty((count + 2, *out.shape[1:]), dtype=np.float32)
        ridden, (minutes, km) = held[out.shape][:count], held[out.shape][count:]
        self.riding.fill(first, ridden)
        self.walker.fill(first, held[out.shape][count:])
        cost = minutes if self.weight == 1 else self.weight * minutes
        if self.riding.names == ("cost",):
            np.fmin(ridden[0], cost, out=out[0])
            return
        named = dict(zip(self.riding.names, ridden, strict=True))
        walks = {
            name: ~(named[name] < cost) & ~np.isnan(cost) for name in {"cost", PATH_COST} & {*named}
        }
        own = {"cost": cost, "time": minutes, "walk": minutes, "distance": km}
        out[:] = ridden[: len(out)]
        for name, cells in zip(self.names, out, strict=True):
            np.copyto(cells, own.get(name, 0), where=walks[PATH_COST if name == "fare" else "cost"])
