"""The benchmark runs, and notices a peer whose result is not ours."""

import pytest

from benchmarks import peers, roads, synthetic, timing, transit
from benchmarks.__main__ import chosen_cases
from benchmarks.table import Table


class Mistaken(peers.SciPy):
    name = "Mistaken"

    def costs(self, result):
        return result * 1.001


class Absent(peers.Peer):
    name, module = "Absent", "no_such_module"


@pytest.fixture(autouse=True)
def one_quick_round(monkeypatch):
    monkeypatch.setattr(timing, "ROUNDS", 1)
    monkeypatch.setattr(timing, "_TURN_SECONDS", 1e-9)


def results(printed):
    rows = [[cell.strip() for cell in line.split("|")] for line in printed.splitlines()]
    return {row[2]: row[-2] for row in rows}


def test_each_peer_is_found_equal_or_different_or_is_said_to_be_left_out(tmp_path, capsys):
    table, source = Table(), synthetic.write_roads(tmp_path, nodes=2500, zones=20)
    roads._against_peers(table, tmp_path, "Roads", source, (peers.SciPy, Mistaken, Absent))
    printed = results(capsys.readouterr().out)
    assert (printed["SciPy"], printed["Mistaken"], table.wrong) == ("equal", "DIFFER", 1)
    assert "Absent is left out: No module named 'no_such_module'" in printed


def test_the_peers_transit_graph_has_our_costs(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(transit, "PEERS", {"path": (peers.SciPy,), "strategies": ()})
    transit._synthetic(Table(), tmp_path, "Transit", synthetic.write_transit(tmp_path, 2, zones=20))
    assert results(capsys.readouterr().out)["SciPy"] == "equal"


def test_the_large_cases_run_only_when_asked_for():
    assert ("roads", "roads_100x") not in chosen_cases([]) + chosen_cases(["--only", "roads"])
    assert chosen_cases(["--large", "--only", "roads"]) == [("roads", "roads_100x")]
    assert chosen_cases(["--only", "sydney,country"]) == [
        ("roads", "sydney"),
        ("commands", "country"),
    ]
