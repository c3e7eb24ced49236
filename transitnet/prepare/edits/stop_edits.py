"""Edits of stops and other nodes."""

from __future__ import annotations

from transitnet.prepare.edits.draft import Draft, DraftEdit
from transitnet.prepare.edits.rows import Refused


class StopEdit(DraftEdit):
    """Adds, changes or closes a stop, or all the stops of a station."""

    def apply(self, draft: Draft) -> None:
        (name,), stops = self.subject, draft.stops
        if self.action == "add":
            if name in stops.index:
                raise Refused("there is one already", "Give the new one another id.")
            stops.add(self, name, self.values)
        elif self.action == "change":
            stops.change(stops.node(name), self.values)
        elif draft.routes:
            draft.routes.patterns.close_stop(stops.node(name))
        elif len(touching := draft.links.touching(stops.node(name))):
            draft.links.close(touching)
        else:
            raise Refused("no link joins it", "Remove this edit.")

    def describe(self, draft: Draft) -> str:
        values, parking = self.values, {True: "with parking", False: "with no parking"}
        phrases = [parking[values["parking"]]] if "parking" in values else []
        phrases += [f"in fare zone {values['fare_zone']}"] if "fare_zone" in values else []
        phrases += ["a new name"] * (self.action == "change" and "name" in values)
        stop = f"{draft.base.node_word} {draft.stops.name_of(self.subject[0])}"
        return f"{self.action.capitalize()} {stop}: {', '.join(phrases)}".removesuffix(": ")
