import random
import re
import tomllib

import pytest

from tests.inputs import CASES
from transitnet.api.opening import open_source
from transitnet.errors import InputError, TransitnetError
from transitnet.model.scenario import Edit
from transitnet.readers.inputs.scenario import parse_scenario, read_scenario
from transitnet.readers.inputs.toml import read_parameters

TEXT = """
[[edit]]
action = "close"
route = 1

[[edit]]
action = "change"
route = "2"
headway = 5
speed_factor = 1.5

[[edit]]
action = "add"
stop = "Å"
x = 1
y = 2
through = true

[[edit]]
action = "add"
link = ["B", "Å"]
time = 2
two_way = true

[[edit]]
action = "add"
route = "BRT"
stops = ["A", "B", "Å"]
times = [3, 4]
headway = 10
mode = "Tram"

[params]
transfer_penalty = 10
modes.tram.in_vehicle_weight = 0.8
"""


def test_a_scenario_is_read_with_ids_as_text_and_each_edit_s_row():
    scenario = parse_scenario('base = "plan"' + TEXT, "next")
    assert (scenario.name, scenario.base) == ("next", "plan")
    assert scenario.edits[0] == Edit("close", "route", ("1",), {}, 2)
    assert scenario.edits[3] == Edit(
        "add", "link", ("B", "Å"), {"costs": {"time": 2}, "two_way": True}, 19
    )
    assert scenario.edits[4].values["mode"] == "tram"
    assert scenario.settings == {"transfer_penalty": 10, "modes.tram.in_vehicle_weight": 0.8}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_as_windows_saves_it_reads_the_same(tmp_path, encoding):
    (tmp_path / "brt.toml").write_text(TEXT, encoding=encoding, newline="\r\n")
    scenario = read_scenario(tmp_path / "brt.toml")
    assert (scenario.name, scenario.edits) == ("brt", parse_scenario(TEXT, "brt").edits)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("route = 1", "route = T1", "row 4: this is not valid TOML"),
        ("route = 1", "route = 1.10", "row 2: route cannot be 1.1. Give text in quotes"),
        ("route = 1", 'route = 1\nstop = "A"', "row 2: an edit names one route, stop or link"),
        ("route = 1", "route = 1\nheadway = 3", "row 2: an edit to close a route has no key"),
        ('"close"', '"shut"', "row 2: there is no action 'shut'"),
        ("headway = 5", "hedway = 5", "row 6: .*Did you mean 'headway'"),
        ("headway = 5", "headway = -5", "row 6: headway cannot be -5"),
        ("headway = 5", "headway = nan", "row 6: headway cannot be nan"),
        ("headway = 5", "headway = true", "row 6: headway cannot be True"),
        ("speed_factor = 1.5", "speed_factor = 0", "row 6: speed_factor cannot be 0"),
        ("speed_factor", "frequency_factor", "row 6: .*not both"),
        ("headway = 5\nspeed_factor = 1.5", "", "row 6: cannot change route '2'. Give a headway"),
        ("y = 2", "", "row 12: .*both x and y"),
        ("time = 2", "", "row 19: .*Give its time"),
        ('["B", "Å"]', '"B Å"', "row 19: link cannot be 'B Å'"),
        ("[3, 4]", "[3]", "row 25: .*Give 2 times"),
        ("[params]", "[param]", "a scenario has no key 'param'. Did you mean 'params'"),
        ("transfer_penalty", "transfer_penalti", "Did you mean 'transfer_penalty'"),
        (TEXT, "[edit]\naction = 1", "double brackets"),
        (TEXT, "# nothing yet", "changes nothing"),
    ],
    ids=lambda value: value[:20],
)
def test_a_mistake_is_named_with_its_row_and_its_fix(old, new, message):
    with pytest.raises(InputError, match=f"^s.toml.*{message}"):
        parse_scenario(TEXT.replace(old, new), "s", file="s.toml")


@pytest.mark.filterwarnings("ignore::transitnet.errors.TransitnetWarning")
@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_any_file_gives_a_skim_or_a_clear_error(tmp_path):
    values = [
        *("0", "-1", "1e9", "1e-320", "1e999", "nan", "inf", "9" * 400, "9" * 5000, "true", '""'),
        *(
            '"A"',
            '"B"',
            '"3"',
            '"close"',
            '"add"',
            '"change"',
            '"\\u0000"',
            "2026-03-02",
            "07:00:00",
        ),
        *("[]", "[[]]", "[1]", '["A", "A"]', '["A", "X"]', "[0, 0]", "{}", "{a = 1}", "[" * 999),
    ]
    keys = [
        *re.findall(r"(?m)^([\w.]+) =", TEXT),
        "base",
        "edit",
        "params",
        "station",
        "a." * 999 + "a",
    ]
    rng, project, path = random.Random(8), open_source(CASES / "four_lines"), tmp_path / "s.toml"
    skimmed = 0
    for _ in range(800):
        lines = TEXT.splitlines()
        for _ in range(rng.randint(1, 2)):
            at = rng.randrange(len(lines))
            key, _, value = lines[at].partition(" = ")
            lines[at] = rng.choice(
                [
                    f"{key} = {rng.choice(values)}",
                    f"{rng.choice(keys)} = {value or rng.choice(values)}",
                    rng.choice(lines),
                    "",
                ]
            )
        data = bytearray("\n".join(lines).encode())
        if rng.random() < 0.1:
            data[rng.randrange(len(data))] = rng.randrange(256)
        path.write_bytes(data)
        try:
            cost = project.skim(scenario=path, matrices=["cost"], threads=1)["cost"]
        except TransitnetError:
            continue
        assert not (cost < 0).any()
        skimmed += 1
    assert 40 < skimmed < 400


@pytest.mark.parametrize("form", ["{} = 1", "[{}]\nb = 1", "weights = {{{} = 1}}"])
def test_a_parameter_of_thousands_of_parts_is_refused(tmp_path, form):
    (tmp_path / "p.toml").write_text(form.format(".".join("a" * 3000)))
    with pytest.raises(TransitnetError, match="p.toml"):
        read_parameters(tmp_path / "p.toml")


NOTED = """# The spring plan.
base = "cuts"  # agreed in May

# Nobody rides it.
[[edit]]
action = "close"
route = "1"

# The trunk.
[[edit]]
action = "change"
route = "2"
headway = 5  # was 8
speed_factor = 1.5

# Ours.
[params]
transfer_penalty = 10  # surveyed
"""


def test_a_dict_keeps_the_comments_of_the_text_that_it_replaces():
    values = tomllib.loads(NOTED)
    assert read_scenario(values, like=NOTED).text == NOTED
    trunk = {"action": "change", "route": "2", "headway": 4}
    values |= {"edit": [{"action": "close", "stop": "A"}, trunk], "params": {"transfer_penalty": 9}}
    text = read_scenario(values, like=NOTED).text
    assert tomllib.loads(text) == values
    kept = ["The spring plan.", "agreed in May", "The trunk.", "was 8", "Ours.", "surveyed"]
    assert re.findall("# (.*)", text) == kept
    assert '# The trunk.\n[[edit]]\naction = "change"' in text


@pytest.mark.parametrize("rest", ['edit = [{action = "close", route = "1"}]', "not TOML"])
def test_comments_of_a_text_that_is_laid_out_otherwise_are_kept_too(rest):
    values = {"edit": [{"action": "close", "route": "2"}]}
    text = read_scenario(values, like=f"# Mine.\n{rest}\n").text
    assert text.startswith("# Mine.\n") and tomllib.loads(text) == values
