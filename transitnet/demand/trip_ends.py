"""How many trips start and end in each zone, and why such totals may be impossible to meet."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from transitnet.errors import InputError, UsageError, counted, percent
from transitnet.model.arrays import Flags, Floats, Ints, Texts
from transitnet.model.zones import Zones, column_of

_MOST_NAMED = 4
_FIXES = {
    False: "`transitnet check` says why zones are cut off, and --main-part leaves them out. "
    "If the costs are from a file, see that it has those pairs.",
    True: "Give the matrix some trips there, or leave such zones out with --main-part.",
}


@dataclass(eq=False)
class TripEnds:
    """Productions and attractions by zone."""

    ids: Texts
    columns: tuple[str, str]
    """Those that they were read from."""
    productions: Floats
    attractions: Floats
    main_part: bool
    """Leave out the zones that are cut off from most of the trips."""
    left_out: float = 0.0
    """Their productions."""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, zones: Zones, productions: str, attractions: str, main_part: bool) -> TripEnds:
        """From two of the zones' columns."""
        sides, notes = [], []
        for name in (productions, attractions):
            if not isinstance(name, str):
                raise UsageError("productions and attractions are columns", fix="Give their names.")
            values = zones.attributes[column_of(zones, name)]
            if blanks := int(np.isnan(values).sum()):
                notes.append(f"{name} is blank in {counted(blanks, 'zone')}, which counts as 0.")
            values = np.nan_to_num(values)
            if values.min() < 0:
                problem = f"{name} is {values.min():g} in the zone {zones.ids[values.argmin()]!r}"
                raise InputError(problem, fix="Give 0 or more.")
            if not values.any():
                raise InputError(f"{name} is 0 in every zone", fix="Name another column.")
            sides.append(values)
        return cls(
            zones.ids, (productions, attractions), sides[0], sides[1], main_part, notes=notes
        )

    def settle(self, possible: Flags, seeded: bool) -> tuple[Ints, Ints]:
        """Scale the attractions to the productions, and give the zones that have some of each.

        ``possible`` marks the pairs that may have trips: those with a journey, or, if
        ``seeded``, those with trips in a matrix. Refuses totals that plainly cannot be met.
        """
        if self.main_part:
            self._keep_main_part(possible, seeded)
        factor = self.productions.sum() / self.attractions.sum()
        self.attractions = self.attractions * factor
        if abs(factor - 1) > 1e-6:
            self.notes.append(
                f"Attractions were multiplied by {factor:.4g}, to add up to the "
                f"{self.productions.sum():,.8g} productions."
            )
        rows, columns = np.flatnonzero(self.productions), np.flatnonzero(self.attractions)
        within = possible[np.ix_(rows, columns)]
        if not (reached := within.any(axis=0)).all():
            raise self.unmet(rows[:0], columns[~reached], seeded)
        if not (reaching := within.any(axis=1)).all():
            raise self.unmet(rows[reaching], columns, seeded)
        return rows, columns

    def _keep_main_part(self, possible: Flags, seeded: bool) -> None:
        """Keep the linked group with most productions, less the zones that reach little of it.

        A link is not enough: a zone with no stop may walk to a neighbour that has one, and no
        further. A matrix of trips may be sparse, so there any trip at all will do.
        """
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import connected_components

        part = connected_components(csr_array(possible), directed=False)[1]
        main = part == np.bincount(part, self.productions).argmax()
        reach = [possible @ (self.attractions * main), (self.productions * main) @ possible]
        starts, ends = (each > (0 if seeded else each.max() / 2) for each in reach)
        if not (self.productions @ starts and self.attractions @ ends):
            fix = "`transitnet check` says why zones are cut off."
            raise InputError("the main part of the network has no attractions", fix=fix)
        out = np.flatnonzero(self.productions * ~starts + self.attractions * ~ends)
        if len(out):
            self.left_out = float(self.productions @ ~starts)
            share = percent(self.left_out, self.productions.sum())
            self.warnings.append(
                f"Left out {self._named(out)}, cut off from the main part, with "
                f"{self.left_out:,.8g} productions ({share})."
            )
            self.productions, self.attractions = self.productions * starts, self.attractions * ends

    def unmet(self, rows: Ints, columns: Ints, seeded: bool) -> InputError:
        """The error for ``columns`` that only ``rows`` lead to, told from the smaller side."""
        if not len(columns):
            return InputError(
                "the totals could not be met: they leave some pairs almost no trips",
                fix=f"{'' if seeded else 'Try a smaller beta. '}{_FIXES[seeded]}",
            )
        others = np.setdiff1d(np.flatnonzero(self.productions), rows)
        attracted = np.delete(self.attractions, columns).sum()
        way = "trips in the matrix" if seeded else "a journey"
        if len(columns) <= len(others):
            problem = (
                f"{counted(self.attractions[columns].sum(), 'trip')} must end in "
                f"{self._named(columns)}, "
                f"but the zones with {way} to there produce {self.productions[rows].sum():,.6g}"
            )
        else:
            problem = (
                f"{counted(self.productions[others].sum(), 'trip', 'starts', 'start')} in "
                f"{self._named(others)}, but "
                f"the zones with {way} from there attract {attracted:,.6g}"
            )
        return InputError(f"the totals cannot be met: {problem}", fix=_FIXES[seeded])

    def _named(self, zones: Ints) -> str:
        names = ", ".join(self.ids[zones[:_MOST_NAMED]]) + ", ..." * (len(zones) > _MOST_NAMED)
        return f"{counted(len(zones), 'zone')} ({names})"
