"""A real feed as a case, read once for all the tests."""

import functools
from dataclasses import replace

from tests.acceptance.agreement import sample
from tests.acceptance.answers import FEEDS, real_service
from tests.acceptance.random_cases import Case
from tests.acceptance.random_tables import write_rows
from tests.inputs import real
from transitnet.api.opening import open_source

_MOST_CENTROIDS = 520


@functools.cache
def project_of(name):
    return open_source(real(f"gtfs/{name}.zip"))


def real_case(folder, name):
    """Between its stations or, on a big feed, a seeded sample of them."""
    service, zones = real_service(name), None
    if len(service.zones) > _MOST_CENTROIDS:
        chosen = [service.zones[at] for at in sample(_MOST_CENTROIDS, len(service.zones))]
        service, zones = replace(service, zones=chosen), folder / "zones.csv"
        write_rows(zones, [{"id": zone.id, "node": zone.node} for zone in chosen])
    options = {"date": FEEDS[name].date, "zones": zones, "params": {}}
    return Case(real(f"gtfs/{name}.zip"), project_of(name), options, service, threads=2)
