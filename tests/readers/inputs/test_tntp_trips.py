import numpy as np
import pytest

from transitnet.errors import InputError
from transitnet.readers.inputs.demand import read_demand


def read(tmp_path, text, ids="123456789"):
    (tmp_path / "t.tntp").write_bytes(text.encode())
    found = read_demand(tmp_path / "t.tntp", list(ids))
    matrix = np.zeros((len(ids), len(ids)))
    matrix[found.origin, found.destination] = found.trips
    return matrix


@pytest.mark.parametrize("seed", range(10))
def test_any_spacing_reads_the_same(tmp_path, seed):
    rng, text = np.random.default_rng(seed), "<END OF METADATA>\n~ Origin 4 : a remark\n"
    trips = rng.integers(0, 40, (9, 9)) / 4 * (rng.random((9, 1)) < 0.8)
    for origin in rng.permutation(9):
        text += f"\n{rng.choice(['Origin ', ' ORIGIN  '])}{origin + 1}{rng.choice([' ', chr(10)])}"
        for destination in np.flatnonzero(trips[origin]):
            colon, end = rng.choice([":", " : ", "\t:\xa0"]), rng.choice([";", " ", " ;\r\n", "\n"])
            text += f"{destination + 1}{colon}{trips[origin, destination]}{end}"
    assert (read(tmp_path, text) == trips).all()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2 : 1;\nOrigin 1\n2 : 1;", "row 1: '2 : 1;' is not a list of trips"),
        ("Origin 1\n2 : 1; 3 : ;\n4 : 1;", "row 2: .* is not a list of trips"),
        ("Origin 1\n\n2 : 1; 3 4;", "row 3: .* is not a list of trips"),
        ("Origin 1\n2:13:4", "row 2: .* is not a list of trips"),
        ("Origin 1\n2 : 1;\n3 : -1;", "row 3: trips is negative"),
        ("Origin 1\n2 : 1;\nOrigin 2\n77 : 1;", "row 4: destination '77' is not in the zones"),
        ("Origin 1\n", "there are no trips"),
        ("<END OF METADATA>", "there are no trips"),
    ],
)
def test_a_bad_line_is_named(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)
