"""A stored feed gives the timetable all that the feed itself does, on both databases."""

import random

import numpy as np
import pytest

import transitnet
from tests.acceptance.random_feeds import DATE
from tests.acceptance.random_timetables import RandomTimetable


@pytest.mark.filterwarnings("ignore::transitnet.errors.TransitnetWarning")
@pytest.mark.parametrize("seed", [0, 1])
def test_a_stored_feed_has_the_same_journeys(location, tmp_path, seed):
    (folder := tmp_path / "feed").mkdir()
    feed = RandomTimetable(folder, random.Random(seed), None)
    stored, read = (
        project.study(method="timetable", date=DATE, period=feed.period).skim()
        for project in (
            transitnet.import_network(location, feed.source),
            transitnet.read_network(feed.source),
        )
    )
    assert np.nanmax(read["boardings"]) > 1
    for name in read.matrices:
        np.testing.assert_array_equal(stored[name], read[name])
