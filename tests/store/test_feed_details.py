"""A project keeps what a feed needs to be written again."""

import pandas as pd
import pytest

import transitnet
from tests.readers.saved import write
from tests.store.projects import everything, sql
from tests.writers.gtfs.feeds import FEED, errors_of, table
from transitnet.model.arrays import fingerprint
from transitnet.store.store import Store

pytestmark = pytest.mark.filterwarnings("ignore::transitnet.TransitnetWarning")


@pytest.mark.parametrize("edited", [False, True])
def test_a_stored_feed_comes_back_cell_for_cell(location, tmp_path, cli, edited):
    source = write(tmp_path / "valley", ".txt", **FEED)
    assert not errors_of(source)
    transitnet.import_network(location, source)
    if edited:
        sql(location, "UPDATE trips SET headsign = headsign")  # so that rows are read
    told = cli("export", location, tmp_path / "out.zip", "--format", "gtfs", "--json").json
    assert not errors_of(tmp_path / "out.zip")
    for name in FEED.keys() - {"attributions"}:
        before, after = table(source, name), table(tmp_path / "out.zip", name)
        before = before.drop(columns=["bikes_allowed"], errors="ignore")
        before = before[before["stop_id"] != "E"] if name == "stops" else before
        pd.testing.assert_frame_equal(after[before.columns], before, obj=name)
    (note,) = told["notes"]
    assert all(each in note for each in ("entrances", "attributions.txt", "bikes_allowed of trips"))


@pytest.mark.parametrize("edited", [False, True])
def test_what_no_digest_counts_is_stored_too(location, edited):
    Store.create(location, everything())
    if edited:
        sql(location, "UPDATE trips SET headsign = headsign")

    def described(transit):
        table = transit.timetable
        columns = (
            table.trip_names,
            table.trip_headsigns,
            table.trip_stop_headsigns,
            table.trip_shapes,
        )
        return fingerprint(columns, transit.routes.long_names, transit.details, transit.trip_shapes)

    stored = Store.open(location).load().network.transit
    assert described(stored) == described(everything().network.transit)
