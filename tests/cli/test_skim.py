import json
import os
import shutil
import subprocess
import sys

import h5py
import numpy as np
import pandas as pd
import pytest

from tests.inputs import CASES, ROOT

NIGHT = (CASES / "night_town", "--date", "2026-03-07", "--period", "00:00-01:00")


def test_the_summary_and_the_output_record_what_was_used(cli, tmp_path):
    out = tmp_path / "night.omx"
    outcome = cli("skim", *NIGHT, "--set", "walk_weight=3", "-o", out, "--json")
    summary = outcome.json
    assert (summary["centroids"], summary["pairs"], summary["reachable_pairs"]) == (6, 30, 10)
    assert "67% of pairs are unreachable" in outcome.err
    with h5py.File(out) as file:
        record = json.loads(file.attrs["transitnet"])
    for each in (summary, record):
        assert (each["date"], each["period"], each["method"]) == (
            "2026-03-07",
            "00:00-01:00",
            "strategies",
        )
        assert each["parameters"]["walk_weight"] == 3


def test_without_a_date_it_takes_the_busiest_and_says_so(cli, tmp_path):
    outcome = cli("skim", NIGHT[0], *NIGHT[3:], "-o", tmp_path / "a.csv", "--json")
    assert outcome.json["date"] == "2026-03-07"
    assert "using 2026-03-07 (Saturday), the date with most departures" in outcome.err


def test_unreachable_cells_are_empty_unless_asked(cli, tmp_path):
    cells = []
    for more in ([], ["--unreachable", "999"]):
        assert (
            cli("skim", *NIGHT, "--matrices", "cost", "-o", tmp_path / "a.csv", *more).status == 0
        )
        cells.append(pd.read_csv(tmp_path / "a.csv", index_col=[0, 1]).cost["west", "north"])
    np.testing.assert_equal(cells, [np.nan, 999])


def test_a_journey_that_no_rule_prices_is_empty_and_counted(cli, tmp_path):
    feed = shutil.copytree(NIGHT[0], tmp_path / "feed")
    (feed / "fare_attributes.txt").write_text(
        "fare_id,price,currency_type,payment_method,transfers\nf,2.5,NZD,0,0\n"
    )
    (feed / "fare_rules.txt").write_text("fare_id,route_id\nf,w\n")
    out = tmp_path / "a.csv"
    summary = cli("skim", feed, *NIGHT[1:], "--matrices", "fare", "-o", out, "--json").json
    fares = pd.read_csv(out, index_col=[0, 1])
    assert list(fares) == ["fare"]
    np.testing.assert_equal([fares.fare["west", "hub"], fares.fare["west", "east"]], [2.5, np.nan])
    assert (summary["unpriced_pairs"], summary["currency"], summary["fare_method"]) == (
        7,
        "NZD",
        "path",
    )


def test_the_stored_order_is_used_and_without_one_it_is_made(cli, tmp_path):
    project, out = tmp_path / "p.gpkg", tmp_path / "a.csv"
    assert cli("import", project, CASES / "freeth_figure_4_1").status == 0
    assert "order" in cli("skim", project, "-o", out, "--json").json["seconds"]
    assert cli("decompose", project).status == 0
    assert "order" not in cli("skim", project, "-o", out, "--json").json["seconds"]


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (
            ["--date", "2026-03-09"],
            1,
            ["no service on 2026-03-09", "from 2026-03-06 to 2026-03-07"],
        ),
        (["--period", "12:00-13:00"], 1, ["12:00-13:00", "vehicles depart at 00:00-00:55"]),
        (["--set", "transfer_penalti=3"], 1, ["Did you mean 'transfer_penalty'"]),
        (["--set", "walk_weight=-1"], 1, ["walk_weight cannot be '-1'"]),
        (["--set", "modes.buss.boarding_penalty=1"], 1, ["no mode 'buss'", "Did you mean 'bus'"]),
        (["--set", "routes.x.boarding_penalty=1"], 1, ["no route 'x'"]),
        (["--set", "weights.toll=1", "--method", "network"], 1, ["no cost of that name"]),
        (["--modes", "ferry"], 1, ["no route has the mode 'ferry'", "bus"]),
        (["--matrices", "fare"], 1, ["no matrix 'fare'"]),
        (["--scenario", "plan"], 1, ["plan"]),
        (["--zones", ROOT / "sample_networks/town/zones.csv"], 1, ["zones.csv", "row 2"]),
        (["--save", "am"], 1, ["not a project"]),
        (["--period", "9-7"], 2, ["23:00-25:00"]),
        (["--date", "7/3/2026"], 2, ["2019-05-07"]),
        (["--method", "paths"], 2, ["Did you mean 'path'"]),
        (["--set", "walk_weight"], 2, ["NAME=VALUE"]),
    ],
)
def test_bad_input_is_named_and_leaves_an_older_output_alone(
    cli, tmp_path, arguments, status, words
):
    out = tmp_path / "a.csv"
    out.write_text("older")
    outcome = cli("skim", *NIGHT, *arguments, "-o", out, "--json")
    assert outcome.status == status
    for expected in words:
        assert expected in outcome.err
        assert expected in json.loads(outcome.out)["error"]
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("a.csv", "older")]


def test_an_output_may_not_replace_an_input(cli, tmp_path):
    source = shutil.copytree(CASES / "four_lines", tmp_path / "lines")
    demand = shutil.copy(source / "demand.csv", tmp_path)
    for arguments in (
        ["skim", source, "-o", source / "links.csv"],
        ["assign", source, demand, "-o", demand],
    ):
        before = pd.read_csv(arguments[-1])
        assert "would replace an input" in cli(*arguments).err
        assert pd.read_csv(arguments[-1]).equals(before)
    assert [cli("skim", source, "-o", source / "out.csv").status for _ in range(2)] == [0, 0]


def test_a_list_may_be_given_by_repeating_its_flag(cli, tmp_path):
    flags = ("--matrices", "cost", "--matrices=walk,time")
    assert cli("skim", *NIGHT, *flags, "-o", tmp_path / "a.csv", "--json").json["matrices"] == [
        "cost",
        "walk",
        "time",
    ]


def test_a_wrong_flag_gives_one_json_object_too(cli):
    outcome = cli("skim", *NIGHT, "--metod", "path", "--json")
    assert outcome.status == 2
    assert "--metod" in json.loads(outcome.out)["error"]


def test_settings_and_edits_that_can_have_no_effect_are_warned_of(cli, tmp_path):
    out, edit = tmp_path / "a.csv", tmp_path / "edit.toml"
    outcome = cli("skim", CASES / "ring", "--set", "transfer_penalty=3", "-o", out)
    assert "play no part: transfer_penalty" in outcome.err
    edit.write_text('[[edit]]\naction = "change"\nroute = "n"\nheadway = 5\n')
    assert "changes nothing" in cli("skim", *NIGHT, "--scenario", edit, "-o", out).err  # one trip
    edit.write_text('[[edit]]\naction = "change"\nroute = "n"\nspeed_factor = 2\n')
    early = cli("skim", *NIGHT, "--period", "00:00-00:20", "--scenario", edit, "-o", out)
    assert "'n' has no trips in 00:00-00:20" in early.err
    assert "has no trips" not in cli("skim", *NIGHT, "--scenario", edit, "-o", out).err


def test_a_name_that_the_terminal_cannot_show_is_escaped(tmp_path):
    (tmp_path / "links.csv").write_text("from,to,time\nSão,b,1\n", encoding="utf-8")
    run = [sys.executable, "-m", "transitnet", "explain", tmp_path, "São", "b"]
    done = subprocess.run(run, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert (done.returncode, done.stdout.splitlines()[0]) == (0, rb"S\xe3o to b: cost 1.00")


def test_control_codes_in_ids_do_not_reach_the_terminal(cli, tmp_path):
    odd = "a\x1b]0;title\x07\x9b2J"
    (tmp_path / "links.csv").write_text(f"from,to,time\n{odd},b,1\n", encoding="utf-8")
    said = [cli("explain", tmp_path, *ends) for ends in ((odd, "b"), ("b", odd))]
    for text in (each.out + each.err for each in (*said, cli("check", tmp_path))):
        assert not {"\x1b", "\x07", "\x9b"} & set(text)
    assert "a\\x1b]0;title\\x07\\x9b2J" in said[0].out
