"""``transitnet decompose``."""

import time

from transitnet.api.text import table
from transitnet.cli import console
from transitnet.cli.options import Json, ProjectName


def command(project: ProjectName, as_json: Json = False) -> None:
    """Store the link vertices, branches and elimination order.

    Each way to travel gets its own. Later skims of the links reuse the order until the
    topology changes. It also makes a project that you have edited load quickly again.

    \b
    Example:
      transitnet decompose city.gpkg
    """
    from transitnet.api.opening import open_project

    console.announce_compiling()
    started = time.perf_counter()
    with console.progress("Decomposing"):
        counts = open_project(project).decompose()
    seconds = time.perf_counter() - started

    def compressed(whole: str, kept: str) -> str:
        share = f" ({counts[kept] / counts[whole]:.0%})" if counts[whole] else ""
        return f"{counts[whole]:,} -> {counts[kept]:,} {kept.replace('_', ' ')}{share}"

    rows = [
        ("vertices", compressed("vertices", "link_vertices")),
        ("edges", compressed("edges", "compressed_edges")),
        ("branches", ", ".join(f"{count:,} {kind}" for kind, count in counts["branches"].items())),
    ]
    for mode, own in counts.get("others", {}).items():
        rows.append(
            (f"by {mode}", f"{own['vertices']:,} -> {own['link_vertices']:,} link vertices")
        )
    lines = [f"Decomposed in {seconds:.2f} s", *table(rows)]
    console.finish(as_json, counts | {"seconds": {"total": seconds}}, lines)
