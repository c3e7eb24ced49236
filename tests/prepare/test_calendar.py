import datetime
import random

import numpy as np
import pytest

from transitnet.model.arrays import texts
from transitnet.model.transit import Calendar, Timetable
from transitnet.prepare.trips.calendar import service_dates, services_on

START = datetime.date(2026, 3, 1).toordinal()


@pytest.mark.parametrize("seed", range(20))
def test_trips_by_date_equal_a_count_day_by_day(seed):
    rng = random.Random(seed)
    weeks = [
        (rng.randrange(128), START + rng.randrange(20), START + rng.randrange(10, 40))
        for _ in range(4)
    ]
    changes = {
        (rng.randrange(4), START + rng.randrange(-5, 50)): rng.random() < 0.5 for _ in range(12)
    }
    trips = [rng.randrange(4) for _ in range(9)]
    calendar = Calendar(
        texts("abcd"),
        *np.array(weeks).T,
        *np.array(list(changes)).T,
        np.array(list(changes.values())),
    )
    repeated = {"repeat_trip": [0, 0], "repeat_start": [0, 900], "repeat_end": [600, 1501]}
    arrays = {
        name: np.array(each) for name, each in (repeated | {"repeat_headway": [300, 300]}).items()
    }
    vehicles = [2 + 3] + [1] * 8

    def runs(service, day):
        mask, first, last = weeks[service]
        usual = first <= day <= last and mask >> datetime.date.fromordinal(day).weekday() & 1
        return bool(changes.get((service, day), usual))

    expected = {}
    for day in range(START - 10, START + 60):
        assert services_on(calendar, day).tolist() == [runs(service, day) for service in range(4)]
        if count := sum(
            n for n, service in zip(vehicles, trips, strict=True) if runs(service, day)
        ):
            expected[day] = count
    dates = service_dates(Timetable(calendar, trip_service=np.array(trips), **arrays))
    assert dict(zip(dates.days.tolist(), dates.trips.tolist(), strict=True)) == expected
    assert dates.busiest.toordinal() == max(expected, key=expected.get)
