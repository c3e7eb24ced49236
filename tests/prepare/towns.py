"""Small feeds along one meridian, where 0.01 degrees is 1.112 km."""

from tests.readers.saved import write
from transitnet.api.opening import open_source

KM = 1.111951


def clock(minutes):
    return f"{int(minutes // 60):02d}:{int(minutes % 60):02d}:{round(minutes * 60) % 60:02d}"


def trips(route, stops, starts=range(420, 540, 30), hop=5, service="all"):
    """Rows of ``(route, service, [(stop, time), ...])``."""
    return [
        (route, service, [(stop, clock(start + hop * at)) for at, stop in enumerate(stops)])
        for start in starts
    ]


def feed(folder, runs=None, *, zone="Europe/Berlin", swap=None, **tables):
    """By default a bus from A by B to C every half hour, and stops as far as E."""
    runs = trips("1", "ABC") if runs is None else runs
    week = "monday,tuesday,wednesday,thursday,friday,saturday,sunday"
    days = {"all": "1111111", "week": "1111100", "sat": "0000010", "sun": "0000001"}
    rows = {
        "agency": ["agency_name,agency_timezone", f"Town,{zone}"],
        "stops": ["stop_id,stop_name,stop_lat,stop_lon,zone_id,location_type,parent_station"]
        + [f"{stop},Halt {stop},50.0{at},10,{stop},," for at, stop in enumerate("ABCDE")],
        "routes": ["route_id,route_type", *sorted({f"{run[0]},3" for run in runs})],
        "calendar": [f"service_id,{week},start_date,end_date"]
        + [f"{name},{','.join(on)},20260301,20260331" for name, on in days.items()],
        "trips": ["route_id,service_id,trip_id"]
        + [f"{route},{service},t{at}" for at, (route, service, _) in enumerate(runs)],
        "stop_times": ["trip_id,arrival_time,departure_time,stop_id,stop_sequence"]
        + [
            f"t{trip},{time if ',' in time else f'{time},{time}'},{stop},{at}"
            for trip, run in enumerate(runs)
            for at, (stop, time) in enumerate(run[2])
        ],
    }
    tables = {name: "\n".join(lines) for name, lines in rows.items()} | tables
    for name, old, new in swap or ():
        assert old in tables[name]
        tables[name] = tables[name].replace(old, new)
    return write(folder, ".txt", **tables)


def cell(source, origin, destination, matrix="cost", **options):
    """One number of a skim. ``source`` is a folder or a project."""
    project = source if hasattr(source, "study") else open_source(source)
    skim = project.study(**options).skim(matrices=[matrix], threads=1)
    ids = list(skim.ids)
    return float(skim[matrix][ids.index(origin), ids.index(destination)])
