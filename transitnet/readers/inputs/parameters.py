"""Parameters files."""

from __future__ import annotations

from transitnet.model.parameters import Settings, check_settings
from transitnet.readers.inputs.toml import parse_toml
from transitnet.readers.report import Report
from transitnet.readers.tabular.files import File, PathLike
from transitnet.readers.tabular.text import read_text


def read_parameters(path: PathLike) -> Settings:
    """The checked values of a TOML file: at its top, or under ``[params]`` as in a scenario."""
    values = parse_toml(read_text(File.at(path), Report()), path)
    if set(values) == {"params"} and isinstance(values["params"], dict):
        values = values["params"]
    return check_settings(values, file=path)
