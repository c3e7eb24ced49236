"""Projects to test on, and a view of all that one holds."""

import datetime
import sqlite3
from contextlib import closing
from dataclasses import replace

import numpy as np
import shapely

from tests.store.decompositions import read_decomposition
from transitnet.model.arrays import fingerprint, texts
from transitnet.model.fares import Fares
from transitnet.model.imported import Imported, Note
from transitnet.model.network import Links, Network, Nodes, Turns
from transitnet.model.published import Details, Shapes
from transitnet.model.transit import (
    Calendar,
    Patterns,
    Routes,
    Timetable,
    TransferRules,
    Transit,
    TripRules,
)
from transitnet.model.zones import Zones
from transitnet.store.contents import runs
from transitnet.store.databases.url import is_url, parse_url
from transitnet.store.loading.loader import Loader
from transitnet.store.store import Store

AWKWARD = ["007", "7", "O'Neil\"; DROP TABLE nodes; --", "駅 %s ?", "\\N\t:a\n", "NULL"]
DAY = datetime.date(2026, 3, 2).toordinal()
NAN = np.nan


def array(*values):
    return texts(values) if isinstance(values[0], str) else np.array(values)


def everything():
    """A small network with a value, and a blank, in every field of the model."""
    first = all_of_format_0001()
    network, transit = first.network, first.network.transit
    labels = {"name": array("Rue d'Été", "", "a", "a"), "TIME": array("", "", "", "7")}
    passed = array(2, 3, 4, 2, 3, 4, 4, 3, 0)
    turns = Turns(array(0, 3, 9), passed, array(0.0, 0.25), array(True, False))
    car = replace(grid(3).network, mode="car", turns=turns)
    car = replace(car, links=replace(car.links, labels={"class": texts(["primary"] * 24)}))
    rules = TripRules(
        *(array(4, 2), array(-1, 5), array(-1, 2), array(-1, -1), array(-1, 0)),
        *(array(1, 2), array(0, -1), array(NAN, 2.5)),
    )
    timetable = replace(
        transit.timetable,
        calendar=replace(transit.timetable.calendar, timezones=array("Europe/Lisbon", "")),
        repeat_exact=array(True),
        trip_blocks=array("b1", "b1", ""),
        trip_names=array("101", "", ""),
        trip_headsigns=array(AWKWARD[2], "", AWKWARD[3]),
        trip_stop_headsigns=array("", "North\n\n", ""),
        trip_shapes=array("usual", "other", ""),
        trip_rules=rules,
        timezone="Europe/Lisbon",
    )
    bend = shapely.to_wkb(shapely.LineString([(10.1, -50), (10.12, -49.99), (10.14, -50.02)]))
    transit = replace(
        transit,
        patterns=replace(transit.patterns, shapes=texts([bend, None])),
        routes=replace(transit.routes, long_names=transit.routes.ids + " all the way"),
        details=Details(*map(texts, [("agency", "stops"), ("", "f"), ("a", ""), "xy", ("É", "")])),
        trip_shapes=Shapes(array("other"), texts([bend])),
        timetable=timetable,
        transfers=replace(transit.transfers, timed=array(True, False)),
    )
    network = replace(
        network,
        nodes=replace(network.nodes, parking=array(True, False, False, False, False, False)),
        links=replace(network.links, labels=labels),
        transit=transit,
        turns=turns,
        others={"car": car, "bicycle": replace(grid(2, seed=1).network, mode="bicycle")},
    )
    return replace(first, network=network, zones=replace(first.zones, names=array("É", "", "x")))


def all_of_format_0001():
    """The same, of the fields that the first format had."""
    nodes = Nodes.of(
        ids=texts(AWKWARD),
        names=array("Gare", "", "Ålesund", "東", "", "station"),
        x=array(10.1, 10.11, 10.12, 10.1 + 1 / 30, NAN, 10.105),
        y=array(-50.0, -50.0, -50.01, -50.02, NAN, -50.0),
        through=array(True, True, False, True, True, True),
        section=array(False, True, False, False, False, False),
        parent=array(5, 5, -1, -1, -1, -1),
        fare_zones=array("A", "A", "B", "", "", ""),
    )
    bend = shapely.to_wkb(shapely.LineString([(10.12, -50.01), (10.13, -50.0), (10.133, -50.02)]))
    names = ["time", "distance", "Time", "geom", 'to"ll %s; é', "long " * 20, "xmin"]
    costs = {name: array(1 / 3, 0.0, np.inf, 1e-300) * (at + 1) for at, name in enumerate(names)}
    links = Links(array(2, 3, 3, 4), array(3, 4, 4, 4), costs, texts([bend, None, None, None]))
    street_nodes = Nodes.of(array("s1", "s2"), x=array(10.1, 10.12), y=array(-50.0, -50.01))
    paces = {"time": array(20.0, 20.0), "distance": array(1.8, 1.8)}
    streets = Network(street_nodes, Links(array(0, 1), array(1, 0), paces), True)
    outline = shapely.to_wkb(shapely.box(10.09, -50.01, 10.11, -49.99))
    zones = Zones(
        ids=array("z;1", "02", "tied"),
        nodes=array("", "", AWKWARD[4]),
        x=array(10.1, 10.12, NAN),
        y=array(-50.001, -50.011, NAN),
        attributes={"jobs": array(1.5, NAN, 0.0), "ID": array(3.0, 2.0, -1.0)},
        shapes=texts([outline, None, None]),
        labels={"district": array("", AWKWARD[2], AWKWARD[3])},
    )
    notes = (Note("a'.zip", "dropped", 2, "odd trips", 7), Note("b", "assumed", 1, "things"))
    return Imported(Network(nodes, links, True, _transit(), streets), zones, ("a'.zip", "b"), notes)


def _transit():
    routes = Routes(
        *(array("T'1", "2"), array("Tram", ""), array("tram", "bus")),
        *(array("FF0000", ""), array("a", ""), array("city", "")),
    )
    patterns = Patterns(
        route=array(1, 0),
        direction=array(-1, 1),
        headway=array(7.5, NAN),
        starts=array(0, 3, 7),
        stop=array(2, 3, 4, 0, 1, 2, 3),
        pickup=array(True, True, True, True, False, True, True),
        drop_off=array(True, True, True, False, True, True, True),
        ride=array(NAN, 2.5, NAN, NAN, NAN, NAN, NAN),
    )
    calendar = Calendar(
        *(array("week", "odd"), array(0b0010111, 0), array(DAY, 0), array(DAY + 30, 0)),
        *(array(1, 0), array(DAY + 5, DAY + 1), array(True, False)),
    )
    timetable = Timetable(
        calendar,
        timing_pattern=array(1, 1),
        timing_starts=array(0, 3, 5),
        timed_position=array(0, 2, 3, 0, 3),
        timed_arrival=array(-1, 300, 600, 0, 720),
        timed_departure=array(0, 330, 600, 0, 720),
        trip_ids=array("t2", "t1", "late"),
        trip_timing=array(1, 0, 0),
        trip_service=array(0, 0, 1),
        trip_start=array(25_200, 27_000, 90_000),
        repeat_trip=array(1),
        repeat_start=array(25_200),
        repeat_end=array(32_400),
        repeat_headway=array(600),
    )
    transfers = TransferRules(
        *(array(2, 0), array(2, 1), array(0, -1), array(1, -1)),
        *(array(1.5, NAN), array(NAN, 0.0), array(False, True), array(True, False)),
    )
    fares = Fares(
        *(array(0.4, 0.7), array("one", "day"), array(2.1, 0.0), array("EUR", "")),
        *(array(0, -1), array(NAN, 90.0), array("a", "b"), array("city", "")),
        *(array(1, 0), array(-1, 0), array("A", ""), array("", "B"), array("", "A")),
    )
    return Transit(routes, patterns, timetable, transfers, fares)


def grid(side, seed=0):
    """A two-way grid of streets with random times, whose first five nodes are zones."""
    number = np.arange(side * side).reshape(side, side)
    one = np.concatenate([number[:, :-1].ravel(), number[:-1].ravel()])
    other = np.concatenate([number[:, 1:].ravel(), number[1:].ravel()])
    ids = texts(map(str, number.ravel().tolist()))
    nodes = Nodes.of(ids, x=number.ravel() % side / 1000, y=number.ravel() // side / 1000)
    time = np.random.default_rng(seed).uniform(1, 9, 2 * len(one))
    links = Links(np.append(one, other), np.append(other, one), {"time": time})
    return Imported(Network(nodes, links, True), Zones.of(ids[:5], nodes=ids[:5]), ("grid",))


def contents(location):
    """A digest of each part of a project."""
    with Store.open(location).reading() as tables:
        stored = Loader().read(tables)
        saved = [
            (run.name, run.matrices, run.fingerprint, list(runs.read_rows(tables, run)))
            for run in runs.read_runs(tables)
        ]
        parts = vars(stored) | {
            "scenarios": stored.scenarios.texts,
            "decomposition": read_decomposition(tables, stored.network),
            "runs": repr(saved),
        }
    return {name: fingerprint(part) for name, part in parts.items()}


def sql(location, statements):
    """Run SQL as a planner's own tool would, and return the last statement's rows."""
    if is_url(location):
        import psycopg

        address = parse_url(location)
        connection = psycopg.connect(address.url, **address.options)
        schema = psycopg.sql.Identifier(address.schema)
        connection.execute(psycopg.sql.SQL("SET search_path = {}, public").format(schema))
    else:
        connection = sqlite3.connect(location)
    with closing(connection):
        for statement in statements.split(";"):
            cursor = connection.execute(statement)
        rows = cursor.fetchall() if cursor.description else None
        connection.commit()
    return rows
