"""A command parses its flags, calls the API and prints."""

import pytest

import transitnet
from tests.api.conftest import TOWN

DEMAND = TOWN / "demand.csv"
CALLS = {
    "skim --matrices cost,walk -o out.omx": lambda s: s.write_skim("out.omx", ["cost", "walk"]),
    "skim --by car -o out.csv": lambda s: s.write_skim("out.csv", by="car"),
    "explain 20 150 --quickest": lambda s: s.explain("20", "150", quickest=True),
    "access --to jobs --within 20,30 --weight population,west": lambda s: s.access(
        "jobs", [20, 30], weight=["population", "west"]
    ),
    "nearest clinics.csv -k 2": lambda s: s.nearest("clinics.csv", k=2),
    "isochrones 20 --within 10,20": lambda s: s.isochrones(20, [10, 20]),
    f"assign {DEMAND} -o out.csv": lambda s: written(s.assign(DEMAND), "out.csv"),
    "compare base plan --weight population --to jobs --within 30": lambda s: s.compare(
        s.replace(scenario="plan"), weight="population", to="jobs", within=30
    ),
    "compare car transit --ratio": lambda s: s.replace(by="car").compare(
        s.replace(by="transit"), ratio=True
    ),
    "check --set access_radius=200": lambda s: s.replace(params={"access_radius": 200}).check(),
    "report --matrices cost -o out.html": lambda s: s.report("out.html", matrices="cost"),
    "export out.gpkg": lambda s: s.export("out.gpkg"),
}


def written(result, path):
    result.write(path)
    return result


def timeless(summary):
    return {key: value for key, value in summary.items() if key != "seconds"}


@pytest.mark.filterwarnings("ignore::transitnet.TransitnetWarning")
@pytest.mark.parametrize("words", CALLS, ids=lambda words: words[:30])
def test_a_commands_json_is_its_calls_summary(cli, town_file, clinics, monkeypatch, words):
    monkeypatch.chdir(clinics.parent)
    name, *flags = words.split()
    printed = cli(name, town_file, *flags, "--json").json
    result = CALLS[words](transitnet.open_project(town_file).study())
    assert timeless(result.summary) == timeless(printed)
    assert len(repr(result)) < 120 and "\n" not in repr(result)
    assert result._repr_html_().startswith("<pre>")


@pytest.mark.parametrize(
    ("words", "call"),
    [
        ("analyse atoms {}", lambda p: p.study().analyse("atoms")),
        ("analyse cycles {} --limit 3", lambda p: p.study().analyse("cycles", limit=3)),
        ("analyse clique {} --within 6", lambda p: p.study().analyse("clique", within=6)),
        ("info {}", lambda p: p.info()),
        ("params {}", lambda p: p.set_params()),
        ("list {} stops univ", lambda p: p.list("stops", "UNIV")),
        ("scenario list {}", lambda p: p.check_scenarios()),
    ],
)
def test_so_is_that_of_a_question_about_the_project(cli, town_file, town, words, call):
    printed = cli(*words.format(town_file).split(), "--json").json
    assert timeless(call(town).summary) == timeless(printed)


def test_a_flag_of_one_value_that_is_given_twice_is_warned_of(cli, town_file):
    ran = cli("explain", town_file, 20, 150, "--method", "network", "--method=path", "--json")
    assert "--method takes one value and was given twice; path is used" in ran.err
    assert ran.json["method"] == "path"
    assert "twice" not in cli("access", town_file, "--to=jobs", "--within=9", "--within=20").err
