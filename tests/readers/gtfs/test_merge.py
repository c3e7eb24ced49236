import numpy as np
import pytest

from tests.inputs import CASES, ROOT
from tests.readers.saved import digest, night_town, refusal
from transitnet.api.opening import open_source
from transitnet.api.project import Project
from transitnet.errors import TransitnetWarning
from transitnet.readers.sources import read_network

TOWN = ROOT / "sample_networks" / "town" / "gtfs"


def test_only_the_ids_that_feeds_share_get_the_feeds_name(tmp_path):
    renamed = dict.fromkeys(("stops", "stop_times"), ("west", "far"))
    feeds = night_town(tmp_path / "one"), night_town(tmp_path / "two", swap=renamed)
    network = read_network(feeds).network
    assert {"west", "far", "one:mid", "two:mid"} <= set(network.nodes.ids)
    assert network.transit.routes.feeds.tolist() == ["one"] * 3 + ["two"] * 3
    assert len(set(network.transit.timetable.calendar.ids)) == 4
    assert digest(*feeds) == digest(*feeds[::-1])


def test_a_new_id_never_takes_one_that_is_in_use(tmp_path):
    renamed = dict.fromkeys(("stops", "stop_times"), ("west", "one:mid"))
    feeds = night_town(tmp_path / "one"), night_town(tmp_path / "two", swap=renamed)
    ids = read_network(feeds).network.nodes.ids
    assert len(set(ids)) == len(ids) == 18


def test_feeds_of_one_name_are_told_apart_by_their_folders(tmp_path):
    feeds = [night_town(tmp_path / place / "gtfs") for place in ("bus", "rail")]
    assert read_network(feeds).network.nodes.ids[0] == "bus_gtfs:west"
    assert "given twice" in refusal(feeds[0], feeds[0])


def test_a_feed_skims_the_same_beside_a_distant_one(tmp_path):
    other = night_town(tmp_path / "a", swap={"calendar_dates": ("fri", "weekday")})
    options = {"date": "2026-03-03", "zones": TOWN.parent / "zones.csv"}
    alone = open_source(TOWN).skim(**options)
    merged = Project(read_network([other, TOWN, CASES / "night_town"]))
    with pytest.warns(TransitnetWarning, match="has no trips"):
        together = merged.skim(**options)
    for name in ("cost", "fare"):
        np.testing.assert_allclose(together[name], alone[name], rtol=1e-5)
