"""One question's inputs: a network, its zones, and how costs are to be computed."""

from __future__ import annotations

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field

from transitnet.errors import UsageError
from transitnet.model.decomposition import EliminationOrder
from transitnet.model.imported import Note
from transitnet.model.network import Network
from transitnet.model.parameters import Parameters
from transitnet.model.period import Period
from transitnet.model.zones import Zones


@dataclass(frozen=True, eq=False)
class Setup:
    """All that decides a skim. Whatever computes costs starts from one."""

    network: Network
    """That of the chosen way to travel, with the scenario's edits applied."""
    zones: Zones | None = None
    parameters: Parameters = field(default_factory=Parameters)
    date: datetime.date | None = None
    """None for the date with most trips."""
    period: Period | None = None
    """None for 07:00-09:00."""
    method: str = "strategies"
    """Ignored on a link network."""
    modes: tuple[str, ...] | None = None
    """None for all."""
    between: str = "zones"
    intrazonal: str = "zero"
    scenario: str | None = None
    source: str = ""
    """A name for the project or the files that is safe to print."""
    order: EliminationOrder | None = None
    """The stored one. It is used only where its topology matches."""
    base: Network | None = None
    """``network`` before the scenario's edits; None if there are none."""
    origins: Zones | None = None
    """None for the centroids."""
    destinations: Zones | None = None
    by: str | None = None
    """The way to travel that ``network`` is for, if one was chosen."""
    quickest: bool = False
    """``parameters`` make the cost a plain time, and walking all the way competes."""
    access_by: str = "walk"
    egress_by: str = "walk"
    must_use: tuple[str, ...] | None = None
    """Every journey boards at least one of these modes."""
    arrive_by: bool = False
    """The period's minutes are deadlines, rather than times to leave."""
    warm: bool = False
    """Many questions will follow, so memory is spent to make them quick. No answer changes."""
    may_idle: bool = False
    """A period with no service, or a mode that no route has, gives no rides instead of an error."""
    sources: tuple[str, ...] = ()
    """The files that the network was imported from."""
    import_notes: tuple[Note, ...] = ()
    imported_under: str = ""
    """The stored format at the time. ``0001`` kept no capacities, turns or timetable detail."""
    orders: Mapping[str, EliminationOrder] = field(default_factory=dict)
    """The stored ones of the other ways to travel, from which ``order`` is taken for them."""

    def __post_init__(self) -> None:
        if self.arrive_by and self.method != "timetable":
            raise UsageError(
                "only a search on the timetable can arrive by a time", fix="Add --method timetable."
            )

    @property
    def unedited(self) -> Network:
        """The network without the scenario."""
        return self.base or self.network

    @property
    def end_weights(self) -> tuple[float, float]:
        """What a minute costs on the first leg of a journey by transit, and on the last."""
        walk, ridden = self.parameters.walk_weight, self.parameters.access_weight
        ways = self.access_by, self.egress_by
        first, last = (walk if by == "walk" or ridden is None else ridden for by in ways)
        return float(first), float(last)
