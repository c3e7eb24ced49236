"""The one thing that the page may fetch from elsewhere, and only if it is asked to."""

from __future__ import annotations

import re
from dataclasses import dataclass

from transitnet.errors import UsageError

_TEMPLATE = re.compile(r"(https?)://(\{s\}\.)?([A-Za-z0-9.-]+(?::\d+)?)/[^\s\"'<>]*")


@dataclass(frozen=True)
class Tiles:
    """A server of map tiles. The browser asks it; this program never does."""

    url: str
    source: str
    """Its host, as a content security policy names it."""
    credit: str

    @classmethod
    def at(cls, url: str) -> Tiles:
        """From an address with ``{z}``, ``{x}`` and ``{y}`` in it."""
        found, fields = _TEMPLATE.fullmatch(url), set(re.findall(r"\{(.*?)\}", url))
        if not found or fields - {"s", "r"} not in ({"z", "x", "y"}, {"z", "x", "-y"}):
            raise UsageError(
                f"--tiles cannot be {url!r}",
                fix="Give an address like https://tiles.example.org/{z}/{x}/{y}.png.",
            )
        scheme, several, host = found.groups()
        credit = "© OpenStreetMap contributors" if "openstreetmap" in host else f"Tiles: {host}"
        return cls(url, f"{scheme}://{'*.' if several else ''}{host}", credit)
