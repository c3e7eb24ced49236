"""The tables that make a link network a transit network: routes, transfers and fares."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from transitnet.model.arrays import index_of
from transitnet.model.fares import Fares
from transitnet.model.network import Network
from transitnet.model.transit import TransferRules, Transit
from transitnet.readers.gtfs.fares import FARE_ATTRIBUTES, FARE_RULES, read_fares
from transitnet.readers.tabular import cells
from transitnet.readers.tabular.columns import FROM, TIME, TO, Columns
from transitnet.readers.tabular.other_columns import note_unused
from transitnet.readers.tabular.table import Table
from transitnet.readers.typed.routes import ROUTES, read_routes

_TRANSFERS = Columns(
    [FROM, TO], [f"{TIME} walk_time", "penalty", "forbidden", "from_route", "to_route"], others=True
)
_FARES = Columns(["sections section stages", "fare price"])


def with_service(network: Network, table: Callable[[str, Columns], Table | None]) -> Network:
    """The network with its service, if ``table`` finds one called ``routes``."""
    listed, rules, prices = (
        table("routes", ROUTES),
        table("transfers", _TRANSFERS),
        table("fares", _FARES),
    )
    if listed is None:
        for unused in filter(None, (rules, prices)):
            unused.note(unused.rows > 0, "not applied", "rows, since there is no routes.csv")
        return network
    transit = Transit(*read_routes(listed, network))
    routes = index_of(transit.routes.ids)
    if rules:
        transit = replace(transit, transfers=_transfers(rules, network, routes))
    if prices:
        transit = replace(transit, fares=_fares(prices))
    elif tickets := table("fare_attributes", FARE_ATTRIBUTES):
        ruled = table("fare_rules", FARE_RULES) or Table.empty(listed.file, listed.report)
        transit = replace(transit, fares=read_fares(tickets, ruled, routes))
    return replace(network, transit=transit)


def _transfers(table: Table, network: Network, routes: dict[str, int]) -> TransferRules:
    note_unused(table, _TRANSFERS)
    nodes = index_of(network.nodes.ids)
    return TransferRules(
        from_node=table.references("from", nodes, "links.csv or nodes.csv"),
        to_node=table.references("to", nodes, "links.csv or nodes.csv"),
        from_route=table.references("from_route", routes, "routes.csv", optional=True),
        to_route=table.references("to_route", routes, "routes.csv", optional=True),
        time=table.numbers("time", np.nan),
        penalty=table.numbers("penalty", np.nan),
        forbidden=table.flags("forbidden"),
        advisory=np.zeros(len(table), bool),
    )


def _fares(table: Table) -> Fares:
    table = table.unique("sections")
    sections = table.parsed("sections", cells.whole_number, "a count of fare stages")
    prices = table.numbers("fare")
    table.report.stop_if_problems()
    order = np.argsort(sections)
    out_of_step = np.zeros(len(table), bool)
    out_of_step[order] = sections[order] != np.arange(1, len(table) + 1)
    table.refuse(out_of_step, "sections", "cannot be {}", "List 1, 2, 3 and so on, with no gap.")
    return Fares(stage_prices=prices[order])
