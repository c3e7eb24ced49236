import csv
import itertools
import json
import sys

import networkx as nx
import pytest

from tests.inputs import CASES, ROOT
from tests.readers.saved import write

FREETH, MANDL = CASES / "freeth_figure_2_1.csv", CASES / "mandl" / "links.csv"
TOWN = ROOT / "sample_networks" / "town" / "gtfs"


def rows(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def edge_list(tmp_path, graph):
    path = tmp_path / "edges.csv"
    path.write_text("from,to\n" + "".join(f"{u},{v}\n" for u, v in graph.edges))
    return path


@pytest.mark.parametrize(
    ("question", "freeth", "mandl"),
    [
        ("independent", 12, 29),
        ("independent --count", 12, 29),
        ("independent --count --algorithm tsukiyama-ordered", 12, 29),
        ("independent --maximum", 4, 8),
        ("cover", 6, 7),
        ("clique", 5, 3),
        ("clique --algorithm balas-yu", 5, 3),
        ("cycles", 107, 45),
        ("cycles --count", 107, 45),
        ("trees", 6200, 4389),
        ("trees --count", 6200, 4389),
        ("paths --from 1 --to 10 --count", 20, 21),
        ("dominate", 2, 4),
        ("colour", 5, 3),
        ("reach", 90, 210),
        ("reach --max-transfers 0 --algorithm sqrt-depth", 38, 42),
        ("reliability --survival 0.9", 0.9519316512, 0.7551499249),
        ("reliability --survival 0.9 --terminals 1,10", 0.9808460460, 0.8879146617),
    ],
)
def test_the_small_cases_have_their_known_answers(cli, question, freeth, mandl):
    name, *options = question.split()
    for source, value, size in (FREETH, freeth, (10, 19)), (MANDL, mandl, (15, 21)):
        found = cli("analyse", name, source, *options, "--json").json
        assert found["value"] == pytest.approx(value, abs=1e-10)
        assert found["proven"]
        assert found["lower"] == found["upper"] == found["value"]
        assert (found["vertices"], found["edges"]) == size


def test_bridges_come_with_what_they_cut_off(cli):
    assert cli("analyse", "atoms", FREETH, "--json").json["bridges"] == []
    found = cli("analyse", "atoms", MANDL, "--json").json
    bridges = sorted((each["ids"], each["cuts_off"]) for each in found["bridges"])
    assert bridges == [(["1", "2"], ["1"]), (["9", "15"], ["9"])]
    assert sorted(each["ids"] for each in found["cut_vertices"]) == [["15"], ["2"]]


def test_witnesses_are_ids_of_the_input(cli):
    graph = nx.Graph((row["from"], row["to"], {"time": float(row["time"])}) for row in rows(MANDL))

    def ask(*words):
        return cli("analyse", words[0], MANDL, *words[1:], "--json").json

    assert nx.is_dominating_set(graph, ask("dominate")["witness"])
    assert sorted(ask("paths", "--from", "1", "--to", "10")["witness"]) == sorted(
        nx.all_simple_paths(graph, "1", "10")
    )
    colour = ask("colour")["witness"]
    assert all(colour[u] != colour[v] for u, v in graph.edges)
    for tree in ask("trees", "--limit", "5")["witness"]:
        assert nx.is_tree(graph.edge_subgraph(map(tuple, tree))) and len(tree) == 14
    steiner = ask("steiner", "--terminals", "1,10")
    assert steiner["value"] == nx.shortest_path_length(graph, "1", "10", "time")
    assert steiner["value"] == sum(graph.edges[edge]["time"] for edge in steiner["witness"])
    time = dict(nx.all_pairs_dijkstra_path_length(graph, weight="time"))
    near = nx.Graph((u, v) for u, v in itertools.combinations(graph, 2) if time[u][v] <= 10)
    found = ask("clique", "--within", "10")
    assert found["value"] == nx.max_weight_clique(near, None)[1]
    assert nx.density(near.subgraph(found["witness"])) == 1


def test_count_on_an_optimum_gives_the_number_of_solutions(cli, tmp_path):
    found = cli(
        "analyse", "tour", edge_list(tmp_path, nx.complete_graph(6)), "--count", "--json"
    ).json
    assert (found["value"], found["optimum"], len(found["witness"])) == (60, 6, 6)


def test_directions_count_only_when_asked(cli, tmp_path):
    source = edge_list(tmp_path, nx.DiGraph([(1, 2), (2, 3), (1, 3)]))
    for options, cycles, pairs in ([], 1, 6), (["--directed"], 0, 3):
        assert cli("analyse", "cycles", source, *options, "--json").json["value"] == cycles
        assert cli("analyse", "reach", source, *options, "--json").json["value"] == pairs


def test_paths_on_a_network_follow_its_links_and_avoid_nodes_that_are_not_through(cli, tmp_path):
    (tmp_path / "links.csv").write_text("from,to,time\na,z,1\nz,b,1\na,c,5\nc,b,5\nz,d,1\n")
    (tmp_path / "nodes.csv").write_text("id,through\na,yes\nb,yes\nc,yes\nd,yes\nz,no\n")
    ask = ("analyse", "paths", tmp_path, "--json")
    assert cli(*ask, "--from", "a", "--to", "b").json["witness"] == [["a", "c", "b"]]
    assert cli(*ask, "--from", "b", "--to", "a").json["witness"] == []
    assert "costs 10" in cli(*ask, "--from", "a", "--to", "b", "--max-cost", "9").err
    reached = cli("analyse", "reach", tmp_path, "--json").json["witness"]
    assert (reached["a"], reached["z"]) == (["b", "c", "z"], ["b", "d"])


@pytest.mark.parametrize(
    "question", ["trees --count", "trees", "reliability --survival 0.9", "steiner", "tour"]
)
def test_a_network_in_parts_says_so_and_the_largest_can_be_asked_about(cli, tmp_path, question):
    source = edge_list(tmp_path, nx.disjoint_union(nx.path_graph(2), nx.cycle_graph(3)))
    name, *options = question.split()
    found = cli("analyse", name, source, *options, "--json").json
    assert (found["value"], found["parts"]) == (None, 2)
    assert "2 separate parts (3, 2)" in found["reason"]
    assert found["reason"] in cli("analyse", name, source, *options).out
    found = cli("analyse", name, source, *options, "--largest-part", "--json").json
    expected = {"reliability": 0.972, "steiner": 2}.get(name, 3)
    assert (found["value"], found["vertices"]) == (pytest.approx(expected), 3)


def test_a_limit_marks_the_listing_only_if_it_cuts_it(cli):
    for limit, proven in (0, False), (106, False), (107, True):
        for options in [], ["--count"]:
            found = cli("analyse", "cycles", FREETH, "--limit", limit, *options, "--json").json
            assert (found["value"], found["proven"]) == (limit, proven)
            assert found["witness"] is None if options else len(found["witness"]) == limit


def test_an_endless_listing_stops_by_default(cli, tmp_path, monkeypatch):
    source = edge_list(tmp_path, nx.complete_graph(30))
    monkeypatch.setattr("transitnet.api.questions.analyse.LIMIT", 500)
    outcome = cli("analyse", "cycles", source)
    assert len(outcome.out.splitlines()) == 501
    assert "At least 500 cycles" in outcome.out
    assert "--limit" in outcome.err


def test_a_wide_graph_gets_a_best_answer_and_a_bound(cli, tmp_path):
    source = edge_list(tmp_path, nx.convert_node_labels_to_integers(nx.grid_2d_graph(30, 30)))
    found = cli("analyse", "dominate", source, "--json").json
    assert "has width" in found["notes"][0]
    assert not found["proven"]
    assert found["lower"] <= 200 <= found["upper"] == len(found["witness"])
    assert "not proven" in cli("analyse", "width", source, "--time-limit", "0").out


def test_reliability_cut_short_gives_bounds_and_a_simulation(cli):
    found = cli("analyse", "reliability", FREETH, "--survival", "0.6", "--json").json
    options = "--survival", "0.6", "--time-limit", "0", "--json"
    rough = cli("analyse", "reliability", FREETH, *options).json
    assert not rough["proven"]
    assert rough["value"] == rough["lower"] < found["value"] < rough["upper"]
    assert rough["connected"] / rough["trials"] == pytest.approx(found["value"], abs=0.03)


def test_the_text_names_each_weak_branch_once_and_keeps_long_answers_short(cli, tmp_path):
    graph = nx.lollipop_graph(60, 12)
    graph.add_edges_from([(0, "spur"), ("spur", "end")])
    source = edge_list(tmp_path, graph)
    cuts = cli("analyse", "atoms", source).out.split("  Links whose")[0].splitlines()[2:]
    assert [line.split()[:2] for line in cuts] == [["12", "59:"], ["2", "0:"], ["and", "12"]]
    lines = cli("analyse", "clique", source).out.splitlines()
    assert len(lines) == 22 and "and 40 more" in lines[-1]


def test_a_lone_weak_point_is_named_in_the_singular(cli, tmp_path):
    said = cli("analyse", "atoms", edge_list(tmp_path, nx.path_graph(2))).out
    assert said.startswith("1 link is a weak point: losing it cuts")


def test_a_count_of_thousands_of_digits_is_printed_whole(cli, tmp_path):
    triangles = nx.Graph((v, v + step) for v in range(20_000) for step in (1, 2)[: 2 - v % 2])
    outcome = cli("analyse", "trees", edge_list(tmp_path, triangles), "--count", "--json")
    digits = json.loads(outcome.out, parse_int=str)["value"]
    assert len(digits) == 4772 > sys.get_int_max_str_digits()
    assert int(digits[-20:]) == pow(3, 10_000, 10**20)


QUESTIONS = {
    "reach --max-transfers 1": "Point",
    "independent --radius 500 --limit 7": "MultiPoint",
    "independent --radius 500 --maximum": "Point",
    "clique --within 15": "Point",
    "paths --from Harbour --to central1 --walks --max-cost 20": "MultiLineString",
    "cycles --limit 7": "MultiLineString",
    "trees --walks --limit 3": "MultiLineString",
    "width": "Point",
    "atoms": "Point",
    "reliability --survival 0.99 --walks": "LineString",
    "cover": "Point",
    "dominate --radius 600": "Point",
    "steiner --terminals Harbour,Westgate,University": "LineString",
}


@pytest.mark.parametrize("question", QUESTIONS)
def test_answers_use_names_and_are_written_as_tables_and_maps(cli, tmp_path, question):
    import pyogrio

    name, *options = question.split()
    shown = cli("analyse", name, TOWN, *options)
    assert shown.status == 0
    assert any(stop["stop_name"] in shown.out for stop in rows(TOWN / "stops.txt"))
    found = cli("analyse", name, TOWN, *options, "-o", tmp_path / "a.csv", "--json").json
    assert found["names"]["104"] == "Harbour"
    assert cli("analyse", name, TOWN, *options, "-o", tmp_path / "a.gpkg").status == 0
    drawn = pyogrio.read_dataframe(tmp_path / "a.gpkg", layer=0)
    assert set(drawn.geom_type) == {QUESTIONS[question]}
    assert drawn.crs == "EPSG:4326"
    expected = found["value"] if name == "reach" else len(drawn)
    assert len(rows(tmp_path / "a.csv")) == expected > 0


def test_a_listed_path_has_its_cost_and_its_text_stays_text(cli, tmp_path):
    (tmp_path / "g.csv").write_text('from,to,time\n=a,"b;x",1.5\n"b;x",c,2\n')
    out = tmp_path / "paths.csv"
    assert (
        cli("analyse", "paths", tmp_path / "g.csv", "--from", "=a", "--to", "c", "-o", out).status
        == 0
    )
    assert rows(out) == [
        {"path": "1", "size": "3", "cost": "3.5", "ids": "'=a b;x c", "names": "'=a > b;x > c"}
    ]


def test_routes_that_share_a_stop_get_different_colours(cli):
    calls = {
        row["route"]: set(row["stops"].split()) for row in rows(CASES / "mandl" / "routes.csv")
    }
    colour = cli("analyse", "colour", CASES / "mandl", "--json").json["witness"]
    assert colour.keys() == calls.keys()
    assert all(
        colour[a] != colour[b] for a, b in itertools.combinations(calls, 2) if calls[a] & calls[b]
    )


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        (["paths", MANDL, "--from", "1", "--to", "99"], 1, "no node '99'"),
        (["paths", TOWN, "--from", "Harbor", "--to", "101"], 1, "Did you mean 'Harbour'"),
        (["paths", MANDL, "--from", ",", "--to", "1"], 2, "empty"),
        (["reliability", MANDL, "--survival", "90"], 2, "probability"),
        (["clique", MANDL, "--algorithm", "balas"], 2, "balas-yu"),
        (["clique", MANDL, "--radius", "300"], 1, "longitude"),
        (["clique", TOWN, "--radius", "300", "--within", "5"], 2, "Give one"),
        (["clique", TOWN, "--radius", "-1"], 2, "from 0"),
        (["clique", TOWN, "--within", "nan"], 2, "cannot be nan"),
        (["width", MANDL, "--walks"], 2, "transit"),
        (["width", MANDL, "-o", "width.docx"], 2, "format"),
        (["width", "absent.gr"], 1, "no such file"),
    ],
)
def test_mistakes_get_a_clear_error(cli, words, status, message):
    outcome = cli("analyse", *words, "--json")
    assert outcome.status == status
    assert message in json.loads(outcome.out)["error"]


@pytest.fixture
def spur(tmp_path):
    """A triangle a-b-c with the spurs c-d-e and a-f, and people near c, e and f."""
    write(
        tmp_path / "spur",
        links="from,to,time,two_way / a,b,1,y / b,c,1,y / c,a,1,y / c,d,1,y / d,e,1,y / a,f,1,y",
        nodes="id,lon,lat / a,0,0 / b,0,0.01 / c,0.01,0 / d,0.02,0 / e,0.03,0 / f,-0.01,0",
        zones="id,node,lon,lat,population / 1,c,,,1000 / 2,,0.031,0,20 / 3,f,,,300 / "
        "far,,0.1,0,7 / blank,d,,,",
    )
    return tmp_path / "spur"


def test_weak_points_are_ranked_by_the_people_that_they_cut_off(cli, spur, tmp_path):
    found = cli("analyse", "atoms", spur, "-o", tmp_path / "a.csv", "--json").json
    cuts = [(each["ids"], each["size"], each["people"]) for each in found["cut_vertices"]]
    assert cuts == [(["a"], 1, 300), (["c"], 2, 20), (["d"], 1, 20)]
    assert [row["people"] for row in rows(tmp_path / "a.bridges.csv")] == ["300", "20", "20"]
    first = cli("analyse", "atoms", spur).out.splitlines()[0]
    assert first.startswith("3 nodes and 3 links are weak points")
    assert "cuts off 1 node, the nearest for 300 people" in first


@pytest.mark.parametrize(
    ("question", "people"),
    [
        ("clique", 1000),
        ("dominate", 1320),
        ("steiner --terminals c,e", 1020),
        ("reliability --survival 0.9 --terminals e,f", 320),
        ("reach --from f --max-transfers 1", 1300),
    ],
)
def test_answers_count_the_people_concerned(cli, spur, question, people):
    name, *options = question.split()
    assert cli("analyse", name, spur, *options, "--json").json["people"] == people
    assert f"{people:,}" in cli("analyse", name, spur, *options).out.splitlines()[0]


def test_reach_says_when_walks_would_change_its_answer(cli, tmp_path):
    write(
        tmp_path,
        links="from,to,time / a,b,5 / c,d,5",
        nodes="id,lon,lat / a,0,0 / b,0.02,0 / c,0.0201,0 / d,0.04,0",
        routes="route,stops,headway / 1,a b,10 / 2,c d,10",
    )
    assert (
        "25.0% of the journeys can be made, against 16.7%" in cli("analyse", "reach", tmp_path).err
    )
    for options in ["--walks"], ["--max-transfers", "0"]:
        assert "With --walks" not in cli("analyse", "reach", tmp_path, *options).err
