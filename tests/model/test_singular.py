import pytest

from transitnet.errors import counted
from transitnet.model.imported import Note


@pytest.mark.parametrize(
    ("what", "one"),
    [
        ("rows that repeat an earlier one", "row that repeats an earlier one"),
        ("services that end before they start", "service that ends before it starts"),
        ("repeated pairs, which were added up", "repeated pair, which was added up"),
        ("ferries with no duration", "ferry with no duration"),
        ("calls before their trip's first time", "call before its trip's first time"),
        ("calls of trips that are not listed", "call of trips that are not listed"),
        ("trips with times, which were left out", "trip with times, which were left out"),
        ("ids like 1.0 and 1, which were merged", "id like 1.0 and 1, which were merged"),
        ("column Minutes, which may be the time", "column Minutes, which may be the time"),
    ],
)
def test_a_note_on_one_row_is_in_the_singular(what, one):
    assert str(Note("f", "dropped", 1, what, 3)) == f"f: dropped: 1 {one} (row 3)"
    assert str(Note("f", "dropped", 2, what, 3)) == f"f: dropped: 2 {what} (first at row 3)"


def test_a_count_agrees_with_its_noun():
    said = [counted(each, "minute") for each in (1, 1.0, 1.5, 30.0, 1_234_567)]
    assert said == ["1 minute", "1 minute", "1.5 minutes", "30 minutes", "1,234,567 minutes"]
