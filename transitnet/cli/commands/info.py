"""``transitnet info``."""

from transitnet.cli import console, options


def command(project: options.ProjectName, as_json: options.Json = False) -> None:
    """Show what a project holds, and whether its decomposition and saved runs are up to date.

    \b
    Example:
      transitnet info city.gpkg
    """
    from transitnet.api.opening import open_project

    console.show(open_project(project).info(), as_json)
