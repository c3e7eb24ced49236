"""fare_attributes.txt and fare_rules.txt."""

from __future__ import annotations

import numpy as np

from transitnet.model.arrays import index_of, positions
from transitnet.model.fares import Fares
from transitnet.readers.gtfs.faults import FeedReport, distinct
from transitnet.readers.tabular import cells
from transitnet.readers.tabular.columns import Columns
from transitnet.readers.tabular.table import Table

FARE_ATTRIBUTES = Columns(
    ["fare_id", "price"],
    ["currency_type", "transfers", "transfer_duration", "agency_id", "feed", "payment_method"],
)
FARE_RULES = Columns(["fare_id"], ["route_id", "origin_id", "destination_id", "contains_id"])


def sound_tickets(tickets: Table, rules: Table, report: FeedReport) -> Table:
    """A publisher's tickets, less the bad rows."""
    tickets, _ = distinct(tickets, "fare_id", report, "fares")
    _terms(tickets)
    keep = report.sound(tickets, "fares")
    if report.is_waiting(rules.file):  # a ticket with no rule would be good everywhere
        unruled = keep & (positions(rules.texts("fare_id"), tickets.texts("fare_id")) < 0)
        tickets.note(unruled, "dropped", "fares whose rules may be among the unreadable rows")
        keep &= ~unruled
    return tickets.where(keep)


def _terms(tickets: Table) -> dict[str, np.ndarray]:
    transfers = tickets.parsed("transfers", cells.whole_number, "0, 1, 2, or a blank for any", -1)
    return {
        "price": tickets.numbers("price"),
        "transfers": np.minimum(transfers, 2**31 - 1).astype(np.int32),
        "duration": tickets.numbers("transfer_duration", np.nan) / 60,
    }


def read_fares(tickets: Table, rules: Table, routes: dict[str, int]) -> Fares:
    """The tickets and the rules that say where each is good. Only an export has ``feed``."""
    tickets = tickets.unique("fare_id")
    route = rules.lookup("route_id", routes)
    stray = rules.filled("route_id") & (route < 0)
    rules.note(stray, "dropped", "rules whose route is not in routes.txt")
    # A ticket with no rule is good everywhere, so one that has lost all its rules must go too.
    ruled = rules.texts("fare_id")
    lost = set(ruled[stray]) - set(ruled[~stray])
    useless = np.array([name in lost for name in tickets.texts("fare_id")], bool)
    tickets.note(useless, "dropped", "fares that are good only on routes not in routes.txt")
    tickets = tickets.where(~useless)
    ids = tickets.texts("fare_id")
    fare = rules.lookup("fare_id", index_of(ids))
    rules.note(~stray & (fare < 0), "dropped", "rules whose fare is not in fare_attributes.txt")
    keep = ~stray & (fare >= 0)
    if "transfers" not in tickets:
        tickets.note(tickets.rows > 0, "assumed", "fares to allow any number of transfers")
    return Fares(
        ids=ids,
        **_terms(tickets),
        currencies=tickets.texts("currency_type"),
        feeds=tickets.texts("feed"),
        agencies=tickets.texts("agency_id"),
        rule_fare=fare[keep],
        rule_route=route[keep],
        rule_origins=rules.texts("origin_id")[keep],
        rule_destinations=rules.texts("destination_id")[keep],
        rule_contains=rules.texts("contains_id")[keep],
    )
