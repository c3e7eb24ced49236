"""Loading a very large stored project."""

import shutil
import sqlite3
from contextlib import closing

from benchmarks import synthetic
from benchmarks.timing import interleaved
from transitnet import import_network
from transitnet.store.store import Store


def million_nodes(table, folder):
    """Against reading the rows, as format 0001 always did and as an edited project does."""
    copied, plain = folder / "million.gpkg", folder / "million_rows.gpkg"
    import_network(copied, synthetic.write_roads(folder, 1_000_000, 1_000))
    shutil.copy(copied, plain)
    with closing(sqlite3.connect(plain)) as connection, connection:
        connection.execute("DELETE FROM transitnet_copies")
    store = Store.open(copied)
    network = store.load().network
    case = "Synthetic roads, stored"
    table.say(case, f"**{len(network.nodes):,} nodes, {len(network.links):,} links**")
    tasks = {"rows": lambda: Store.open(plain).load(), "copy": lambda: Store.open(copied).load()}
    seconds = interleaved(tasks | {"warm": store.load})
    table.measure(case, "open and load from the rows", seconds["rows"], " s")
    table.measure(case, "open and load", seconds["copy"], " s")
    table.ratio(case, "  against the rows", seconds["copy"] / seconds["rows"], "≤ 0.25")
    table.measure(case, "load again, unchanged", seconds["warm"], " s")
