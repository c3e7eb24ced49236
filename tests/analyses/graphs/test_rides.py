"""Reach by matrix products, against the transit engine's skims."""

import numpy as np
import pytest

from tests.inputs import CASES, ROOT
from transitnet.analyses.graphs.rides import rides_needed
from transitnet.analyses.graphs.subject import subject_of
from transitnet.api.opening import open_source

TOWN = ROOT / "sample_networks" / "town" / "gtfs"


@pytest.mark.filterwarnings("ignore::transitnet.errors.TransitnetWarning")
@pytest.mark.parametrize(
    ("source", "when"),
    [
        (TOWN, {"period": "07:00-09:00"}),
        (CASES / "night_town", {"date": "2026-03-07", "period": "00:00-01:00"}),
        (CASES / "four_lines", {}),
    ],
)
@pytest.mark.parametrize("walks", [False, True])
def test_a_pair_is_reached_exactly_if_its_skim_cell_is_filled(source, when, walks):
    project = open_source(source)
    subject = subject_of(project._study(**when), walks=walks, directed=True)
    needed = rides_needed(subject, subject.find(None), None, None).needed
    for transfers in range(3):
        params = {"max_transfers": transfers} | ({} if walks else {"transfer_radius": 0})
        skim = project.skim(**when, method="path", matrices=["cost"], params=params)
        assert list(skim.ids) == subject.nodes.ids.tolist()
        filled = np.isfinite(skim["cost"]) & ~np.eye(len(needed), dtype=bool)
        assert np.array_equal((needed > 0) & (needed <= transfers + 1), filled)
        limited = rides_needed(subject, subject.find(None), transfers, "hahb").needed
        assert np.array_equal(limited > 0, filled)


def test_a_transfer_that_the_feed_only_recommends_counts_however_far(tmp_path):
    feed = {
        "agency": "agency_name,agency_url,agency_timezone\nA,https://example.org,UTC",
        "stops": "stop_id,stop_lon,stop_lat\na,0,50\nb,0.1,50\nc,0.11,50\nd,0.2,50",
        "routes": "route_id,route_type\nr,3",
        "calendar_dates": "service_id,date,exception_type\ns,20260307,1",
        "trips": "route_id,service_id,trip_id\nr,s,1\nr,s,2",
        "stop_times": "trip_id,stop_id,stop_sequence,arrival_time,departure_time\n"
        "1,a,1,08:00:00,08:00:00\n1,b,2,08:10:00,08:10:00\n"
        "2,c,1,08:30:00,08:30:00\n2,d,2,08:40:00,08:40:00",
        "transfers": "from_stop_id,to_stop_id,transfer_type\nb,c,0",
    }
    for name, text in feed.items():
        (tmp_path / f"{name}.txt").write_text(text)
    subject = subject_of(open_source(tmp_path)._study(), directed=True)
    assert len(subject.parts) == 1
    assert rides_needed(subject, subject.find(["a"]), None, None).needed.tolist() == [[0, 1, 0, 2]]
