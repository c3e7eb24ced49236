import random

import pytest

from tests.readers.saved import links_of
from transitnet.errors import InputError, LimitError, TransitnetError
from transitnet.readers.graph_files import is_graph_file, read_graph

DIMACS = "c a comment\np edge 4 3\ne 1 2\ne 2 3\ne 1 3\n"
PACE = "c a comment\np tw 4 3\n1 2\nc another\n2 3\n1 3\n"
EDGES = "from,to,time,two_way\n007,b,1.5,yes\nb,7,2,no\n"


def arcs(tmp_path, name, content, **options):
    path = tmp_path / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    assert is_graph_file(str(path))
    network = read_graph(path, **options).network
    ids, links = network.nodes.ids, network.links
    return ids.tolist(), sorted(
        zip(ids[links.tail], ids[links.head], links.costs["time"], strict=True)
    )


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("g.clq", DIMACS),
        ("g.gr", PACE),
        ("g.txt", DIMACS),
        ("G.COL", DIMACS.replace("edge", "col").replace("\n", " \r\n\r\n").replace(" ", "\t")),
        ("g.clq", DIMACS.encode("utf-16")),
        ("g.gr", PACE.encode("utf-8-sig").rstrip()),
        ("g.col", DIMACS + "e 2 1\ne 3 2\ne 3 1\nn 1 5\n"),
    ],
)
def test_challenge_files_keep_their_isolated_vertices(tmp_path, name, content):
    ids, found = arcs(tmp_path, name, content)
    assert ids == ["1", "2", "3", "4"]
    assert {a + b for a, b, _ in found} == {"12", "21", "23", "32", "13", "31"}


def test_dimacs_arcs_have_weights_and_directions(tmp_path):
    _, found = arcs(tmp_path, "g.gr", "p sp 2 2\na 1 2 7\na 2 1 9\n", directed=True)
    assert found == [("1", "2", 7), ("2", "1", 9)]


def test_an_edge_list_is_undirected_unless_asked(tmp_path):
    both = [("007", "b", 1.5), ("7", "b", 2), ("b", "007", 1.5), ("b", "7", 2)]
    assert arcs(tmp_path, "g.csv", EDGES)[1] == both
    assert arcs(tmp_path, "g.csv", EDGES, directed=True)[1] == [both[0], *both[2:]]


@pytest.mark.parametrize(
    "content",
    [
        "source,target,weight\n1,2,2.5\n",
        "From;To;Cost\r\n1;2;2,5\r\n",
        "a\tb\tdistance\n1\t2\t2.5\n",
        "1,2,2.5\n",
        "# a comment\n1 2 2.5\n",
    ],
)
def test_edge_lists_as_people_write_them(tmp_path, content):
    assert arcs(tmp_path, "g.csv", content, directed=True)[1] == [("1", "2", 2.5)]


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("g.clq", "", "empty"),
        ("g.clq", "e 1 2\n", "row 1: .*problem line"),
        ("g.clq", "p edge 2 2\ne 1 2\n", "row 1: .*declares 2 edges, and it has 1"),
        ("g.clq", "p edge 2 1\ne 1 3\n", "row 2: .*not there"),
        ("g.gr", "p tw 2 1\n0 1\n", "row 2: .*from 1 to 2"),
        ("g.gr", "p tw 2 1\nc\n1\n", "row 3: .*not an edge"),
        ("g.gr", "p sp 2 1\na 1 2 -4\n", "row 2: .*negative"),
        ("g.csv", "from,to\n", "no edges"),
        ("g.csv", "from,to\n1,\n", "row 2: to is blank"),
        ("g.csv", "from,to,time\n1,2,3\n2,3,soon\n", "row 3: time"),
        ("g.csv", "left,right\nx,y\n", "no column 'from'"),
        ("g.txt", "1 2\n2 3 4 5\n", "row 2: .*not an edge"),
    ],
)
def test_bad_files_are_refused_by_row(tmp_path, name, content, message):
    with pytest.raises(InputError, match=message) as refused:
        arcs(tmp_path, name, content)
    assert name in str(refused.value)


def test_an_absurd_vertex_count_is_refused_before_any_memory_is_taken(tmp_path):
    with pytest.raises(LimitError, match="past the limit"):
        arcs(tmp_path, "g.clq", "p edge 99999999999 0\n")


@pytest.mark.parametrize(
    ("name", "sample"),
    [("g.clq", DIMACS), ("g.gr", PACE), ("g.csv", EDGES), ("g.txt", "1 2 3\n2 3 4\n")],
)
def test_any_damage_gives_a_graph_or_a_clear_error(tmp_path, name, sample):
    dice, outcomes = random.Random(name), set()
    junk = [*b'0123456789 \t\n\r,;."-epcan\0\xff\xe9', *"²٣\x85\u2028".encode()]
    for _ in range(300):
        content = bytearray(sample.encode())
        for _ in range(dice.randint(1, 4)):
            at = dice.randrange(len(content) + 1)
            insert = bytes([dice.choice(junk)]) * dice.choice([0, 1, 1, 1, 2, 25])
            content[at : at + dice.choice([0, 1, 1, 4])] = insert
        try:
            ids, found = arcs(tmp_path, name, bytes(content))
            assert all(a in ids and b in ids and time >= 0 for a, b, time in found)
            outcomes.add("read")
        except TransitnetError:
            outcomes.add("refused")
    assert outcomes == {"read", "refused"}


def test_a_directed_edge_list_has_the_direction_columns_of_any_table_of_links(tmp_path):
    (tmp_path / "g.csv").write_text("a,b,dir,time,time_ba\n1,2,0,3,8\n2,3,-1,,4\n")
    network = read_graph(tmp_path / "g.csv", directed=True).network
    assert links_of(network) == [("1", "2", 3), ("2", "1", 8), ("3", "2", 4)]
