"""What is printed or recorded must not mislead, and what cannot fit is refused early."""

import json
import os
import shutil
import tracemalloc

import h5py
import numpy as np
import pandas as pd
import psutil
import pytest

import transitnet
from tests.inputs import CASES, ROOT
from transitnet.errors import InputError, LimitError, percent
from transitnet.model.memory import memory_bytes


def street(**columns):
    links = {
        "from": [*"123"],
        "to": [*"234"],
        "time": 1,
        "capacity": 10,
        "one_way": "yes",
    } | columns
    return transitnet.read_network(pd.DataFrame(links))


TRIPS = pd.DataFrame({"origin": "1", "destination": [*"234"], "trips": [1, 2, 4]})


@pytest.mark.parametrize(
    ("share", "places", "shown"),
    [
        (0, 1, "0%"), (1, 1, "100%"), (0.0002, 1, "0.02%"), (0.9998, 1, "99.98%"),
        (0.1234, 1, "12.3%"), (0.004, 0, "0.4%"), (0.996, 0, "99.6%"), (0.00096, 1, "0.1%"),
        (1e-9, 1, "under 0.0001%"), (1 - 1e-9, 0, "over 99.9999%"), (0.5, 0, "50%"),
    ],
)  # fmt: skip
def test_a_share_is_never_rounded_out_of_recognition(share, places, shown):
    assert percent(share, places=places) == shown


def test_the_busiest_links_are_all_listed_though_they_share_a_name():
    loads = street(name=["High Street", "High Street", "Mill Lane"]).study().assign(TRIPS)
    assert [each["volume"] for each in loads.summary["busiest_links"]] == [7, 6, 4]
    assert [line.split(maxsplit=1)[1] for line in str(loads).splitlines()[-3:]] == [
        "High Street (1 → 2)",
        "High Street (2 → 3)",
        "Mill Lane",
    ]


@pytest.mark.filterwarnings("ignore::transitnet.TransitnetWarning")
def test_a_scenario_given_as_a_dict_is_the_plan_to_people():
    base = street().study()
    plan = base.replace(scenario={"edit": [{"action": "close", "link": ["2", "3"]}]})
    change, skim, journey = base.compare(plan), plan.skim(), plan.explain("1", "4")
    assert str(change).startswith("From base to the plan, over")
    assert "the plan" in str(skim) and "The plan is applied" in str(journey)
    assert "unnamed" not in f"{change} {skim} {journey}"
    assert skim.summary["scenario"] == change.summary["other"] == "unnamed"


def test_a_record_names_the_demand_and_the_version(tmp_path):
    TRIPS.to_csv(tmp_path / "am.csv", index=False)
    for equilibrium in (False, True):
        loads = street().study().assign(tmp_path / "am.csv", equilibrium=equilibrium)
        loads.write(tmp_path / "loads.csv")
        record = json.loads((tmp_path / "loads.csv.json").read_text())
        assert (record["demand"], record["version"]) == ("am.csv", transitnet.__version__)
    loads.write_skims(tmp_path / "peak.omx")
    with h5py.File(tmp_path / "peak.omx") as file:
        record = json.loads(file.attrs["transitnet"])
    assert (record["demand"], record["version"]) == ("am.csv", transitnet.__version__)
    assert record["equilibrium"]["converged"]


def test_a_name_cannot_forge_a_line_or_drive_the_terminal(cli, tmp_path):
    name = "Quay\nError: forged\x1b[2J"
    pd.DataFrame({"from": ["1"], "to": ["2"], "time": 1}).to_csv(
        tmp_path / "links.csv", index=False
    )
    pd.DataFrame({"id": ["1", "2"], "name": [name, "B"]}).to_csv(
        tmp_path / "nodes.csv", index=False
    )
    runs = [cli("list", tmp_path, "stops"), cli("explain", tmp_path, "1", "2")]
    runs += [cli("explain", tmp_path, "2", "1"), cli("info", tmp_path / name)]
    texts = [run.out + run.err for run in runs]
    texts += [str(transitnet.read_network(tmp_path).study().explain("1", "2"))]
    for text in texts:
        assert "Quay" in text and "\nError: forged" not in text and "\x1b" not in text
    assert str(InputError("two:", lines=["a\nb", "c"])) == "two:\n  a\\nb\n  c"


def test_a_radius_in_the_wrong_unit_is_refused_before_the_memory_is_taken():
    x, y = np.random.default_rng(0).uniform(0, 0.1, (2, 4000))
    ids = [f"s{at}" for at in range(4000)]
    tables = {
        "nodes": pd.DataFrame({"id": ids, "lon": x, "lat": y}),
        "links": pd.DataFrame({"from": ids[:-1], "to": ids[1:], "time": 1}),
        "routes": pd.DataFrame({"route": ["R"], "stops": " ".join(ids), "headway": 10}),
    }
    project = transitnet.read_network(tables)
    tracemalloc.start()
    try:
        with pytest.raises(LimitError, match=r"50,000 m makes about 16 million walks.*3\.0 GB"):
            project.skim(params={"transfer_radius": 50_000})
        assert tracemalloc.get_traced_memory()[1] < 200e6
    finally:
        tracemalloc.stop()


def test_the_memory_is_known_where_there_is_no_sysconf(monkeypatch):
    known = memory_bytes()

    monkeypatch.delattr(os, "sysconf", raising=False)
    assert (
        memory_bytes() == pytest.approx(known, rel=0.1) and known <= psutil.virtual_memory().total
    )


def test_a_route_is_found_by_its_long_name(cli, tmp_path):
    feed = shutil.copytree(ROOT / "sample_networks" / "town" / "gtfs", tmp_path / "feed")
    routes = pd.read_csv(feed / "routes.txt", dtype=str)
    routes.loc[routes.route_id == "4", "route_long_name"] = "Linha Turística"
    routes.to_csv(feed / "routes.txt", index=False)
    assert cli("import", tmp_path / "p.gpkg", feed).status == 0
    (found,) = cli("list", tmp_path / "p.gpkg", "routes", "turistica", "--json").json["routes"]
    assert (found["id"], found["long_name"]) == ("4", "Linha Turística")


def test_list_gives_a_route_s_stops_in_order_each_way(cli):
    stops = cli("list", CASES / "valley_line", "stops", "--route", "1", "--json").json["stops"]
    assert "".join(stop["id"] for stop in stops) == "ABCDDCBA"
    assert (stops[0]["towards"], stops[-1]["towards"]) == ("Dam", "Abbey")
    assert "Did you mean '1'" in cli("list", CASES / "valley_line", "stops", "--route", "11").err
