"""What the import dropped, assumed or passed over, where that could change a result."""

from __future__ import annotations

from collections.abc import Iterator

from transitnet.analyses.check.finding import Finding
from transitnet.analyses.check.subject import Subject

_HARMLESS = (
    "repeat an earlier one",
    "empty file",
    "parts of stations",
    "row of totals",
    "renamed like",
    "now called",
    "points of shapes",
    "shapes that are missing",
    "file of shapes",
    "closed to the profile",
    "closed to cars, bicycles and walkers",
    "an editor marked as deleted",
    "lack the profile",
    "only other profiles",
)
"""Words of the notes whose rows cannot bear on any cost."""


def check_import(subject: Subject) -> Iterator[Finding]:
    """A finding for each of the import's notes."""
    for note in subject.setup.import_notes:
        if not any(words in note.what for words in _HARMLESS):
            lost = note.action == "dropped"
            yield Finding(
                f"import_{note.action.replace(' ', '_')}",
                "warning" if lost or note.doubtful else "note",
                note.count,
                f"On import, {note}.",
                "If these matter to your study, correct the file and import it again." * lost,
            )
