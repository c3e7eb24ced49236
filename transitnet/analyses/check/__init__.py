"""All that would spoil a skim, and the main cause of a skim's empty cells."""

from __future__ import annotations

import numpy as np

from transitnet.analyses.check.connections import check_connections
from transitnet.analyses.check.finding import SEVERITIES, Finding
from transitnet.analyses.check.links import check_repeats, check_reverses, check_speeds
from transitnet.analyses.check.places import check_places, misplaced
from transitnet.analyses.check.roads import check_short_cuts, check_turn_rules
from transitnet.analyses.check.sources import check_import
from transitnet.analyses.check.subject import Subject
from transitnet.analyses.check.timetable import check_dates, check_headways, check_stops_served
from transitnet.model.arrays import Ints
from transitnet.model.setup import Setup


def check(setup: Setup) -> list[Finding]:
    """The findings, worst first: by severity, then by how many centroids each cuts off."""
    return check_subject(Subject.of(setup))


def check_subject(subject: Subject) -> list[Finding]:
    """The same, for a study that is already prepared."""
    checks = (
        check_dates,
        check_places,
        check_connections,
        check_speeds,
        check_stops_served,
        check_headways,
        check_repeats,
        check_reverses,
        check_short_cuts,
        check_turn_rules,
        check_import,
    )
    findings = [*subject.obstacles, *(found for each in checks for found in each(subject))]
    return sorted(
        findings,
        key=lambda each: (
            SEVERITIES.index(each.severity),
            -len(each.origins) - len(each.destinations),
        ),
    )


def errors_in(setup: Setup) -> list[str]:
    """Warnings of what ``check`` calls an error, but would not stop another command."""
    return [
        f"{each.message} The first is {each.examples[0]}. {each.fix}"
        for each in misplaced(setup)
        if each.severity == "error"
    ]


def main_cause(setup: Setup, reached_from: Ints, reached_to: Ints) -> str:
    """Sentences on what leaves most of a skim's unreachable pairs so, and what to do.

    The counts are by centroid: how many others it reaches, and is reached from.
    """
    size = len(reached_from)
    empty_in_row, empty_in_column = size - 1 - reached_from, size - 1 - reached_to
    left, most, blamed = int(empty_in_row.sum()), 0, None
    origins, destinations = np.zeros((2, size), dtype=bool)
    for finding in check_connections(Subject.of(setup)):
        # Its rows and columns, less the cells that it shares with itself and with earlier causes.
        rows, columns = finding.origins, finding.destinations
        pairs = int((empty_in_row[rows] - destinations.sum()).clip(0).sum())
        origins[rows] = True
        shared = origins.sum() - origins[columns] - reached_to[columns]
        pairs += int((empty_in_column[columns] - shared.clip(0)).clip(0).sum())
        destinations[columns] = True
        left -= pairs
        if pairs > most:
            most, blamed = pairs, finding
    if blamed is not None and most >= left:
        return f"{blamed.message} {blamed.fix}"
    limit = setup.parameters.max_transfers
    if not setup.network.has_routes:
        return "They are parted by one-way links, bans on turns, or nodes that may not be passed."
    if setup.method == "timetable":
        return (
            f"No journey ends within max_time ({setup.parameters.max_time:g} minutes)"
            + (f" and max_transfers ({limit})" if limit is not None else "")
            + ". `transitnet explain` gives the cause for a pair."
        )
    if limit is not None:
        return f"They need more transfers than max_transfers ({limit}) allows. Raise it."
    return "One-way routes, or bans on transfers, leave no way between them."
