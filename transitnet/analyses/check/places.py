"""Checks of coordinates: missing, at 0,0, swapped, or far from all the rest."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np

from transitnet.analyses.check.finding import Finding, Severity, found
from transitnet.analyses.check.subject import Subject
from transitnet.errors import counted
from transitnet.model.arrays import Flags, Floats
from transitnet.model.earth import great_circle_km
from transitnet.model.kept import keep
from transitnet.model.network import Nodes
from transitnet.model.setup import Setup
from transitnet.model.transit import STATION_KM

_SAMPLE = 20_000
_FAR_KM = 200.0
_FAR_SPREADS = 20
"""A point is far if it is beyond both: so many km, and so many times the network's spread."""
_INHABITED = (-60.0, 80.0)
"""The latitudes between which there are towns."""


def at_zero(lon: Floats, lat: Floats) -> Flags:
    """Where a blank was saved as a number."""
    return (np.abs(lon) < 1e-4) & (np.abs(lat) < 1e-4)


def check_places(subject: Subject) -> Iterator[Finding]:
    """The coordinates of nodes and of zones, against where most nodes are."""
    nodes, word = subject.network.nodes, subject.network.node_word
    known = np.isfinite(nodes.x + nodes.y)
    missing = np.setdiff1d(np.flatnonzero(~known), nodes.parent)
    if known.any():
        walks = subject.service is not None and subject.network.geographic
        severity: Severity = "warning" if walks else "note"
        message = f"{counted(len(missing), word, 'has', 'have')} no coordinates"
        message += ", so nobody can walk there." if walks else "."
        kind, fix = f"{word}s_without_coordinates", "Fill them in, and import again."
        yield from found(kind, severity, missing, nodes.label, message, fix)
    yield from misplaced(subject.setup)


def misplaced(setup: Setup) -> list[Finding]:
    """What lies where it cannot be. This is quick enough to be asked of every study."""
    nodes, word = setup.network.nodes, setup.network.node_word
    if not setup.network.geographic:
        return []
    crowd, findings = _of_nodes(nodes, word)
    centroids = setup.zones if setup.between == "zones" else None
    for word, zones in (
        ("zone", centroids),
        ("origin", setup.origins),
        ("destination", setup.destinations),
    ):
        if zones is not None:
            loose = zones.nodes == ""
            places = zones.ids[loose].__getitem__, zones.x[loose], zones.y[loose]
            findings = [*findings, *_misplaced(word, *places, crowd)]
    return findings


@keep()
def _of_nodes(nodes: Nodes, word: str) -> tuple[tuple[Floats, Floats], list[Finding]]:
    """Where most nodes are, and what is wrong with the places of the rest."""
    sound = np.flatnonzero(np.isfinite(nodes.x + nodes.y) & ~at_zero(nodes.x, nodes.y))
    sample = sound[:: len(sound) // _SAMPLE + 1]
    crowd = nodes.x[sample], nodes.y[sample]
    return crowd, [*_misplaced(word, nodes.label, nodes.x, nodes.y, crowd), *_scattered(nodes)]


def _scattered(nodes: Nodes) -> Iterator[Finding]:
    """Stations whose stops lie far apart, so that being at one counts as being at them all."""
    stops = np.flatnonzero(nodes.parent >= 0)
    stops = stops[np.isfinite(nodes.x[stops] + nodes.y[stops])]
    _, first, of = np.unique(nodes.parent[stops], return_index=True, return_inverse=True)
    x, y = nodes.x[stops], nodes.y[stops]
    far = great_circle_km(x, y, x[first[of]], y[first[of]]) > 2 * STATION_KM
    stations = np.unique(nodes.parent[stops[far]])
    message = (
        f"{counted(len(stations), 'station', 'has', 'have')} stops over {2 * STATION_KM:g} km "
        "apart, which are taken for one place."
    )
    fix = "Correct the stops' station or their coordinates, and import again."
    yield from found("stations_scattered", "error", stations, nodes.label, message, fix)


def _misplaced(
    word: str, label: Callable[[int], str], x: Floats, y: Floats, crowd: tuple[Floats, Floats]
) -> Iterator[Finding]:
    zero = at_zero(x, y)
    swapped, far = np.zeros((2, len(x)), dtype=bool)
    if len(crowd[0]):
        lon, lat = (np.quantile(each, [0.5], method="lower") for each in crowd)
        spread = float(np.median(great_circle_km(*crowd, lon, lat)))
        nearby = 10 + 5 * spread
        if not _INHABITED[0] < lat[0] < _INHABITED[1]:
            swapped = ((y < _INHABITED[0]) | (y > _INHABITED[1])) & (np.abs(x) < _INHABITED[1])
        else:
            out = np.flatnonzero((np.abs(x - lon) + np.abs(y - lat) > nearby / 112) & ~zero)
            km = great_circle_km(x[out], y[out], lon, lat)
            if_swapped = great_circle_km(y[out], x[out], lon, lat)
            swapped[out] = (km > nearby) & (if_swapped < np.minimum(4 * nearby, km / 10))
            far[out] = ~swapped[out] & (km > max(_FAR_KM, _FAR_SPREADS * spread))

    def place(at: int) -> str:
        return f"{label(at)}: lon {x[at]:.5f}, lat {y[at]:.5f}"

    cases: list[tuple[str, Severity, Flags, str, str]] = [
        ("at_zero", "error", zero, "at 0,0, in the Atlantic", "Give the true coordinates"),
        (
            "with_swapped_coordinates",
            "error",
            swapped,
            "out of place, as if latitude and longitude were swapped",
            "Swap them back",
        ),
        ("far_away", "warning", far, "far from all the rest", "Correct any that are wrong"),
    ]
    for kind, severity, flagged, where, fix in cases:
        wrong = np.flatnonzero(flagged)
        message = f"{counted(len(wrong), word, 'is', 'are')} {where}."
        fix += ": walks and distances depend on them."
        yield from found(f"{word}s_{kind}", severity, wrong, place, message, fix)
