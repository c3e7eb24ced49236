"""Trips and classes of vehicle as the user gives them, read against a router's centroids."""

from __future__ import annotations

from dataclasses import dataclass, replace

from transitnet.errors import UsageError
from transitnet.model.congestion import VehicleClass
from transitnet.model.zones import Demand
from transitnet.readers.inputs.classes import read_classes
from transitnet.routers.router import Router


@dataclass(frozen=True, eq=False)
class GivenDemand:
    """A file, a data frame or a square array, with the names of its matrix and its lookup."""

    source: object = None
    matrix: str | None = None
    lookup: str | None = None

    def read(self, router: Router) -> Demand | None:
        """None if nothing was given."""
        if self.source is None:
            return None
        from transitnet.readers.inputs.demand import read_demand  # it loads PyArrow, which is slow

        require_square(router)
        ids = router.ends.origins.ids
        return read_demand(self.source, ids, matrix=self.matrix, lookup=self.lookup)


def require_square(router: Router) -> None:
    """Refuse a study that has other destinations than origins."""
    if not router.ends.square:
        raise UsageError(
            "demand needs the same origins and destinations",
            fix="Give those places as the zones instead.",
        )


@dataclass(frozen=True, eq=False)
class Traffic:
    """All that an equilibrium loads."""

    classes: list[VehicleClass]
    sources: tuple[object, ...]
    """What they were read from."""
    warnings: tuple[str, ...] = ()

    @classmethod
    def read(cls, router: Router, demand: GivenDemand, classes: object = None) -> Traffic:
        """Without ``classes``, the demand is one class with no name."""
        if classes is None:
            if (trips := demand.read(router)) is None:
                raise UsageError("equilibrium needs trips", fix="Give the demand, or --classes.")
            return cls([VehicleClass("", trips)], (demand.source,))
        setup, found, warnings = router.setup, [], []
        stated = read_classes(classes, setup.network)
        for each in stated:
            shared = replace(demand, matrix=each.matrix or demand.matrix)
            given = shared if each.demand is None else GivenDemand(each.demand, each.matrix)
            if (trips := given.read(router)) is None:
                fix = 'Give it demand = "FILE", or give a demand for the classes to share.'
                raise UsageError(f"the class {each.name!r} has no trips", fix=fix)
            trips = replace(trips, trips=trips.trips * each.share)
            weights = {} if setup.quickest else each.weights
            found.append(VehicleClass(each.name, trips, each.pce, weights, each.banned))
        shares = [it.share for it in stated if it.demand is None and it.matrix is None]
        if len(shares) > 1 and abs(sum(shares) - 1) > 1e-3:
            warnings.append(f"The classes' shares of the demand add up to {sum(shares):g}, not 1.")
        if setup.quickest and any(each.weights for each in stated):
            warnings.append("With --quickest, the classes' weights play no part.")
        return cls(found, (demand.source, classes, *(it.demand for it in stated)), tuple(warnings))
