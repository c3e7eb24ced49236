import warnings

import numpy as np
import pytest

import transitnet
from tests.inputs import CASES
from tests.readers.saved import write
from transitnet.api.opening import open_source
from transitnet.errors import InputError, TransitnetWarning
from transitnet.model.arrays import fingerprint
from transitnet.prepare.scenario import apply_scenario
from transitnet.readers.inputs.scenario import parse_scenario
from transitnet.readers.sources import read_network

NIGHT = {"date": "2026-03-07", "period": "00:00-01:00", "method": "path"}

pytestmark = pytest.mark.filterwarnings("ignore:distance is empty")


def toml(*edits):
    """Edits written like ``close route="1"; two_way=true``."""
    parts = (edit.split(" ", 1) for edit in edits)
    return "".join(
        f'[[edit]]\naction = "{do}"\n' + keys.replace(";", "\n") + "\n" for do, keys in parts
    )


@pytest.fixture
def cell(tmp_path):
    def compute(case, origin, destination, *edits, **options):
        (tmp_path / "edits.toml").write_text(toml(*edits))
        options |= NIGHT if case == "night_town" else {}
        skim = open_source(CASES / case).skim(scenario=tmp_path / "edits.toml", **options)
        ids = list(skim.ids)
        return skim["cost"][ids.index(origin), ids.index(destination)]

    return compute


@pytest.mark.parametrize(
    ("case", "edit", "message"),
    [
        ("four_lines", 'close route="11"', "there is no route '11'. Did you mean '1'"),
        ("four_lines", 'close stop="Q"', "there is no stop 'Q'"),
        ("four_lines", 'close link=["B", "A"]', "nothing runs straight from 'B' to 'A'"),
        ("four_lines", 'close link=["A", "B"]; two_way=true', "from 'B' to 'A'"),
        ("four_lines", 'change link=["A", "B"]; tme=1', "no cost named 'tme'. Did you mean 'time'"),
        ("four_lines", 'add route="1"; stops="A B"', "there is one already"),
        ("four_lines", 'add route="9"; stops="B A"', "no open link from 'B' to 'A'"),
        ("four_lines", 'add route="9"; stops="A Q"; times=[1]', "there is no stop 'Q'"),
        ("four_lines", 'add stop="A"', "there is one already"),
        ("four_lines", 'add stop="Q"; lon=1; lat=2', "Give x and y"),
        ("four_lines", 'add link=["A", "Q"]; time=1', "there is no stop 'Q'"),
        ("night_town", 'add stop="Q"; x=1; y=2', "Give lon and lat"),
        ("night_town", 'close stop="exchange"', "That is a name: give the id, 'hub'"),
        ("night_town", 'change link=["west", "mid"]; speed_factor=2', "Give time alone"),
        ("ring", 'close route="1"', "this is a link network"),
    ],
)
def test_an_edit_that_matches_nothing_is_an_error_with_its_row(case, edit, message):
    scenario = parse_scenario("\n\n" + toml(edit), "what if", file="edits.toml")
    with pytest.raises(InputError, match=f"edits.toml, row 3: cannot .*{message}"):
        apply_scenario(read_network([CASES / case]).network, scenario, {})


def test_a_route_cannot_take_its_time_from_a_link_that_another_cost_closes(tmp_path):
    source = write(
        tmp_path, links="from,to,time,toll / a,b,1,0 / b,c,1,inf", routes="route,stops / 1,a b"
    )
    scenario = parse_scenario(toml('add route="2"; stops="b c"'), "what if")
    with pytest.raises(InputError, match="no open link from 'b' to 'c'"):
        apply_scenario(read_network([source]).network, scenario, {})


def test_bases_apply_first_and_the_network_itself_never_changes():
    network = read_network([CASES / "four_lines"]).network
    before = fingerprint(network)
    texts = {
        "a": toml('change route="1"; headway=9') + "[params]\nwait_factor = 1\nwalk_weight = 1",
        "b": 'base = "a"\n' + toml('change route="1"; speed_factor=2', 'close stop="X"'),
        "c": 'base = "b"\n' + toml('change route="1"; headway=4') + "[params]\nwalk_weight = 3",
    }
    stored = {name: parse_scenario(text, name) for name, text in texts.items()}
    edited, settings = apply_scenario(network, stored["c"], stored)
    assert (edited.transit.patterns.headway[0], edited.transit.patterns.ride[0]) == (4, 25 / 2)
    assert settings == {"wait_factor": 1, "walk_weight": 3}
    assert fingerprint(network) == before
    with pytest.raises(InputError, match="no scenario 'a' to build on"):
        apply_scenario(network, stored["b"], {})
    stored["a"] = parse_scenario('base = "c"', "a")
    with pytest.raises(InputError, match="is built on itself"):
        apply_scenario(network, stored["c"], stored)


def test_closing_a_station_closes_its_stops_and_vehicles_still_run_through(cell):
    assert np.isnan(cell("night_town", "west", "hub", 'close stop="hub"'))
    assert cell("night_town", "west", "hub", 'close stop="mid"') == 40


def test_a_closed_route_cannot_change_but_can_be_added_again_on_another_way(cell):
    close, options = 'close route="1"', {"params": CASES / "four_lines" / "params.toml"}
    with pytest.raises(InputError, match="it is closed"):
        cell("four_lines", "A", "B", close, 'change route="1"; headway=1')
    anew = 'add route="1"; stops="B A"; times=[7]; headway=3', 'change route="1"; headway=2'
    assert cell("four_lines", "B", "A", close, *anew, **options) == 7 + 2 * 0.5


def test_a_time_opens_a_closed_link_again(cell):
    close, link = 'close link=["west", "mid"]', 'change link=["west", "mid"]; time=1'
    assert np.isnan(cell("night_town", "west", "mid", close))
    assert cell("night_town", "west", "mid", close, link) == 30 + 1


def test_a_link_added_without_a_distance_is_warned_of(tmp_path):
    (tmp_path / "links.csv").write_text("from,to,time,distance\na,b,1,1\n")
    scenario = parse_scenario(toml('add link=["b", "a"]; time=2'), "back")
    with pytest.warns(TransitnetWarning, match="no distance"):
        apply_scenario(read_network([tmp_path]).network, scenario, {})


def test_changed_closed_and_added_links_reuse_the_stored_order(tmp_path, monkeypatch):
    import pymetis

    project = transitnet.import_network(tmp_path / "city.gpkg", CASES / "freeth_figure_4_1")
    project.decompose()
    found, order = [], pymetis.nested_dissection
    monkeypatch.setattr(
        pymetis, "nested_dissection", lambda *a, **k: found.append(1) or order(*a, **k)
    )
    edits = tmp_path / "edits.toml"
    edits.write_text(toml('change link=["783", "784"]; time=0.5', 'close link=["784", "783"]'))
    assert project.skim(scenario=edits)["cost"].sum() != 35_798
    assert not found
    edits.write_text(toml('add link=["783", "824"]; time=0.5'))
    skim = project.skim(scenario=edits)
    assert skim["cost"][skim.ids.index("783"), skim.ids.index("824")] == 0.5
    assert not found


@pytest.mark.parametrize(
    ("case", "slip", "meant", "message"),
    [
        ("four_lines", ['add route="9"; stops="A B"'],
         ['add route="9"; stops="A B"; headway=0'], "nobody waits"),
        ("four_lines", ['add link=["B", "A"]; time=1'],
         ['add link=["B", "A"]; time=1', 'add route="9"; stops="B A"; headway=5'], "no route runs"),
        ("night_town", ['add stop="Q"; lon=-10; lat=0'],
         ['add stop="Q"; lon=10; lat=0.1'], "2,22. km from the nearest"),
    ],
)  # fmt: skip
def test_an_edit_that_is_probably_a_slip_is_warned_of(case, slip, meant, message):
    network = read_network([CASES / case]).network
    with pytest.warns(TransitnetWarning, match=message):
        apply_scenario(network, parse_scenario(toml(*slip), "slip"), {})
    with warnings.catch_warnings(action="error"):
        apply_scenario(network, parse_scenario(toml(*meant), "meant"), {})
