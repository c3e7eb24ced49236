"""Letting a walk all the way compete with riding."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import cast

import numpy as np

from transitnet.engine.blocks import Engine
from transitnet.engine.kernel import Scratch
from transitnet.engine.transit.engine import TransitEngine
from transitnet.model.arrays import Floats


@dataclass(frozen=True, eq=False)
class OrWalking:
    """An engine whose pairs walk all the way wherever that costs no more."""

    riding: Engine
    """A ``TransitEngine``, unless it has ``cost`` alone."""
    walker: Engine
    weight: float
    """The cost of a minute's walk."""
    by_rows: bool = False
    scratch: Scratch[dict[tuple[int, ...], Floats]] = field(default_factory=Scratch)

    @property
    def names(self) -> tuple[str, ...]:
        """The matrices."""
        return self.riding.names

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of origins and of destinations."""
        return self.riding.shape

    def fill(self, first: int, out: Floats) -> None:
        """Compute one block."""
        held, shape = self.scratch.get(dict), (2, *out.shape[1:])
        if shape not in held:
            held[shape] = np.empty(shape, dtype=np.float32)
        self.walker.fill(first, held[shape])
        minutes, km = held[shape]
        cost = minutes if self.weight == 1 else self.weight * minutes
        if self.names == ("cost",):
            self.riding.fill(first, out)
            np.fmin(out[0], cost, out=out[0])
            return
        ridden = cast(TransitEngine, self.riding).fill_and_cost(first, out)
        walks, path_walks = (~(each.astype(cost.dtype) < cost) & ~np.isnan(cost) for each in ridden)
        own = {"cost": cost, "time": minutes, "walk": minutes, "distance": km}
        for name, cells in zip(self.names, out, strict=True):
            np.copyto(cells, own.get(name, 0), where=path_walks if name == "fare" else walks)
