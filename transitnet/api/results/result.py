"""What all results can do."""

from __future__ import annotations

import html
import os
import time
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from transitnet.api.text import plain
from transitnet.errors import UsageError
from transitnet.model.layer import Layer
from transitnet.writers.atomic import check_place, check_suffix, protecting

if TYPE_CHECKING:
    from pandas import DataFrame

    from transitnet.maps.picture import Picture
    from transitnet.model.setup import Setup

PathLike = str | os.PathLike[str]
_ROWS_SHOWN = 10


class Result:
    """An answer. ``print`` gives it in the command line's words."""

    def __init__(
        self,
        _record: Mapping[str, Any],
        _lines: Iterable[str] = (),
        _layers: Sequence[Layer] = (),
        *,
        _metadata: Mapping[str, Any] | None = None,
        _inputs: Sequence[object] = (),
    ) -> None:
        self._record, self._text, self._tables = dict(_record), list(_lines), list(_layers)
        self._metadata = _metadata
        """What a written file records of how it was made."""
        self._inputs = tuple(_inputs)
        """The files that it was made from, which it may never replace."""

    @property
    def summary(self) -> dict[str, Any]:
        """What the command prints under ``--json``."""
        return plain(self._record)

    @property
    def notes(self) -> list[str]:
        """What was chosen or repaired on the user's behalf."""
        return list(self._record.get("notes", ()))

    @property
    def warnings(self) -> list[str]:
        """Why it may not be what was meant."""
        return list(self._record.get("warnings", ()))

    def to_frame(self) -> DataFrame:
        """The main table: a GeoDataFrame where its rows have places."""
        layers = self._layers()
        return frame_of(layers[0] if layers else Layer("summary", {}))

    @classmethod
    def check_output(cls, path: PathLike) -> None:
        """Refuse a name that :meth:`write` would, before any work is done."""
        from transitnet.writers.layers import check_layer_output

        check_layer_output(path)

    def write(self, path: PathLike) -> list[Path]:
        """Write the format that the suffix names, and return the files."""
        started = time.perf_counter()
        with protecting(self._inputs):
            self.check_output(path)
            files = self._write(Path(path))
        return self._wrote(path, files, started)

    def _write(self, path: Path) -> list[Path]:
        from transitnet.writers.layers import write_layers

        if not (layers := self._layers()):
            raise UsageError("this result has no table to write", fix="Use its summary.")
        return write_layers(path, layers, self._metadata)

    def _wrote(self, path: PathLike, files: list[Path], started: float) -> list[Path]:
        self._record |= {"output": path, "files": files}
        if "seconds" in self._record:
            taken = {"write": time.perf_counter() - started}
            self._record["seconds"] = self._record["seconds"] | taken
        return files

    def _layers(self) -> list[Layer]:
        """The main one first."""
        return self._tables

    def _lines(self) -> list[str]:
        return self._text

    def _brief(self) -> str:
        return next(iter(self._lines()), "").rstrip(".:")

    def __str__(self) -> str:
        files = self._record.get("files")
        return "\n".join(
            self._lines() + [f"Wrote {', '.join(map(str, files or ()))}"] * bool(files)
        )

    def __repr__(self) -> str:
        brief = self._brief()
        return f"<{type(self).__name__}: {brief if len(brief) <= 90 else brief[:87] + '...'}>"

    def _repr_html_(self) -> str:
        said = [*(f"Note: {it}" for it in self.notes), *(f"Warning: {it}" for it in self.warnings)]
        shown = f"<pre>{html.escape(chr(10).join([str(self), *said]))}</pre>"
        if not (layers := self._layers()):
            return shown
        head = {name: column[:_ROWS_SHOWN] for name, column in layers[0].columns.items()}
        return shown + frame_of(Layer("head", head)).to_html(index=False)


class Mapped(Result):
    """An answer that a map suits. It can be written as a ``.png`` too."""

    _setup: Setup

    def _drawn(self, column: str | None) -> dict[str, Any]:
        """The ``found``, ``centroids`` and any more that ``transitnet.maps.plot`` is given."""
        raise NotImplementedError

    def _title(self) -> str | None:
        """The headline of a map that does not make its own."""
        return None

    def plot(self, column: str | None = None, *, title: str | None = None) -> Picture:
        """A map, as a Matplotlib figure. ``column`` chooses what its colours show."""
        from transitnet import maps

        known: dict[str, Any] = {
            "column": column,
            "title": title or self._title(),
            "metadata": dict(self._metadata or {}),
        }
        return maps.plot(self._setup, **known | self._drawn(column))

    @classmethod
    def check_output(cls, path: PathLike) -> None:
        """Refuse a name that :meth:`write` would, before any work is done."""
        from transitnet.writers.layers import LAYER_SUFFIXES

        picture = check_suffix(path, (*LAYER_SUFFIXES, ".png")) == ".png"
        (check_place if picture else super().check_output)(path)

    def _write(self, path: Path) -> list[Path]:
        if path.suffix.lower() != ".png":
            return super()._write(path)
        from transitnet import maps

        maps.write_picture(self.plot(), path)
        return [path]


def frame_of(layer: Layer) -> DataFrame:
    """A layer as a data frame of its own, with geometry if it has any."""
    import pandas as pd

    frame = pd.DataFrame(layer.columns, copy=True)
    if layer.geometry is None:
        return frame
    import geopandas

    crs = "EPSG:4326" if layer.geographic else None
    return geopandas.GeoDataFrame(frame, geometry=list(layer.geometry), crs=crs)
