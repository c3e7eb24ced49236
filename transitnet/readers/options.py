"""What a user may tell the readers, beyond the files themselves."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from numbers import Real

from transitnet.errors import UsageError, check_choice
from transitnet.model.network import STREET_MODES
from transitnet.readers.units import KM, KMH, MINUTES, unit_named

PROFILE_KMH = {"walk": 4.5, "bicycle": 15.0}


@dataclass(frozen=True)
class Options:
    """None leaves a matter to the file."""

    crs: object = None
    profile: str | None = None
    length_unit: str | None = None
    time_unit: str | None = None
    speed_unit: str | None = None
    fields: Mapping[str, str] = field(default_factory=dict)
    """The name of a GIS layer's field by its role, such as ``{"speed": "KPH"}``."""
    layer: str | None = None
    first_through_node: int | None = None
    strict: bool = False
    """Refuse a feed that has a bad row, as other formats always are."""
    join: float | None = None
    """Lines that come within this many metres of each other are joined."""
    default_speed: float | None = None
    """Km/h, for links that have none."""

    def __post_init__(self) -> None:
        if self.profile is not None:
            check_choice("profile", self.profile, STREET_MODES)
        for name, most in (("join", 100), ("default_speed", 400)):
            value = getattr(self, name)
            if value is not None and not (isinstance(value, Real) and 0 <= float(value) <= most):
                flag = name.replace("_", "-")
                raise UsageError(f"--{flag} cannot be {value!r}", fix=f"Give from 0 to {most}.")
        for name, units in (("length_unit", KM), ("time_unit", MINUTES), ("speed_unit", KMH)):
            if (given := getattr(self, name)) is not None:
                check_choice(name.replace("_", " "), unit_named(given, units) or given, units)
                object.__setattr__(self, name, unit_named(given, units))

    def only(self, names: Collection[str]) -> Options:
        """These options, with the rest left to the file."""
        return Options(**{name: getattr(self, name) for name in {*names, "strict"}})

    def refuse_all_but(self, usable: Collection[str], format: str) -> None:
        """An option that would do nothing is a mistake."""
        for name, value in vars(self).items():
            if name not in (*usable, "strict") and value is not None and value != {}:
                flag = "--field" if name == "fields" else f"--{name.replace('_', '-')}"
                raise UsageError(f"{flag} does not apply to {format} input", fix="Leave it out.")
