"""Twinford, an invented town that a river cuts in two. Run this file to write the sample again.

Junctions are named as on a street map, from A1 in the south-west. Most homes are west of the
river and most jobs east of it, so the bridges are the bottleneck.
"""

from __future__ import annotations

import math
import random
from collections.abc import Iterable, Sequence
from pathlib import Path

Cell = tuple[int, int]

LON, LAT, KM_A_DEGREE, BLOCK_KM = 172.31, -43.91, 111.195, 0.55
COLUMNS, ROWS, EAST_BANK = "ABCDEFGHJKLM", 9, 6
KINDS = {"primary": (60, 1600), "secondary": (50, 900), "residential": (30, 400)}
"""By class: km/h, and vehicles an hour in each direction."""
ACROSS = {1: "Mill Road", 4: "High Street", 7: "North Road"}
UP = {2: "West Avenue", 5: "Ferry Road", 6: "Quay Road", 9: "College Avenue"}
BRIDGES = {4: ("Town Bridge", 1500, 0), 7: ("North Bridge", 1600, 1)}
"""By row: the name, the capacity and the toll."""
TREES = "Alder Birch Cedar Elm Fir Hazel Ivy Larch Maple Oak Pine Rowan Tawa Totara Vine Willow Yew"


def junctions() -> dict[Cell, tuple[float, float]]:
    """Kilometres east and north of the middle of the river."""
    rng, found = random.Random(3), {}
    for column in range(len(COLUMNS)):
        for row in range(ROWS):
            x, y = column - 5.5, row - 4
            if (x / 6.3) ** 2 + (y / 4.9) ** 2 < 1:
                x += math.copysign(0.2, x) + 0.35 * math.sin(y / 1.6) + rng.uniform(-0.13, 0.13)
                found[column, row] = x * BLOCK_KM, (y + rng.uniform(-0.13, 0.13)) * BLOCK_KM
    return found


def name(cell: Cell) -> str:
    return f"{COLUMNS[cell[0]]}{cell[1] + 1}"


def degrees(x: float, y: float) -> tuple[str, str]:
    east = x / KM_A_DEGREE / math.cos(math.radians(LAT))
    return f"{LON + east:.5f}", f"{LAT + y / KM_A_DEGREE:.5f}"


def links() -> Iterable[Sequence[object]]:
    at, trees = junctions(), TREES.split()
    for column, row in at:
        for other, main, minor in (
            ((column + 1, row), ACROSS.get(row), f"{trees[row]} Street"),
            ((column, row + 1), UP.get(column), f"{trees[-1 - column]} Lane"),
        ):
            crosses = column < EAST_BANK == other[0]
            if other not in at or crosses and row not in BRIDGES:
                continue
            kind = "primary" if main in ("High Street", "North Road") else "secondary"
            speed, capacity = KINDS[kind := kind if main else "residential"]
            street, capacity, toll = BRIDGES[row] if crosses else (main or minor, capacity, 0)
            km = math.dist(at[column, row], at[other])
            costs = f"{60 * km / speed:.2f}", f"{km:.3f}", toll, capacity
            yield name((column, row)), name(other), "yes", *costs, street, kind


def zones() -> Iterable[Sequence[object]]:
    """At every other junction. One resident in five drives in the peak hour."""
    rng = random.Random(5)
    for cell, point in junctions().items():
        if sum(cell) % 2 == 0:
            homes = (1100 if cell[0] < EAST_BANK else 450) * rng.uniform(0.6, 1.4)
            centre, works = (math.exp(-(math.dist(cell, it) ** 2) / 5) for it in ((7, 4), (8, 1)))
            people, jobs = 5 * round(homes / 5), round(170 + 1200 * centre + 700 * works)
            yield name(cell), name(cell), *degrees(*point), people, jobs, people // 5


def csv(heading: str, rows: Iterable[Sequence[object]]) -> str:
    return "".join(f"{line}\n" for line in (heading, *(",".join(map(str, row)) for row in rows)))


def files() -> dict[str, str]:
    """Every file's text, by its path in the sample's folder."""
    turns = [("F4", "F5", "G5", 0.3, "no"), ("F6", "F5", "G5", 0.3, "no")]
    turns += [("F5", "G5", "G4", "", "yes")]
    nodes = [(name(cell), *degrees(*point)) for cell, point in junctions().items()]
    return {
        "nodes.csv": csv("id,lon,lat", nodes),
        "links.csv": csv("from,to,two_way,time,distance,toll,capacity,name,class", links()),
        "turns.csv": csv("from,via,to,time,forbidden", turns),
        "zones.csv": csv("id,node,lon,lat,population,jobs,drivers", zones()),
    }


if __name__ == "__main__":
    for file, text in files().items():
        (Path(__file__).parent / file).write_bytes(text.encode())
