"""``transitnet check``."""

from __future__ import annotations

from transitnet.cli import console
from transitnet.cli.options import CostOptions, Json, Source, open_source, with_cost_options


@with_cost_options()
def command(source: Source, costs: CostOptions, as_json: Json = False) -> None:
    """List all that would spoil a skim, worst first.

    \b
    Example:
      transitnet check city.gpkg --date 2019-05-07 --period 07:00-09:00
    """
    from transitnet.api.telling import muted

    with muted():  # the findings repeat what the import has to say
        project = open_source(source)
    console.show(costs.study(project).check(), as_json)
