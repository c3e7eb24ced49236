"""What all results can do."""

from __future__ import annotations

import copy
import html
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Final

from transitnet.errors import UsageError
from transitnet.keywords import PathLike
from transitnet.model.layer import Layer
from transitnet.model.setup import Setup
from transitnet.results.text import plain
from transitnet.wording import visible, worded
from transitnet.writers.atomic import check_place, check_suffix, protecting
from transitnet.writers.layers import LAYER_SUFFIXES, check_layer_output, write_layers

if TYPE_CHECKING:
    from pandas import DataFrame

    from transitnet.maps.picture import Picture

_ROWS_SHOWN = 10


@dataclass(frozen=True, eq=False)
class Call:
    """One question of a study, from the moment that it was asked."""

    setup: Setup
    inputs: tuple[Path, ...]
    """The files that it reads."""
    loading: float
    """The seconds that the project took to load."""
    given: Mapping[str, object] = field(default_factory=dict)
    """For the record: by keyword, what it was given to read, such as its demand."""
    started: float = field(default_factory=time.perf_counter)

    @property
    def seconds(self) -> dict[str, float]:
        """So far."""
        return {"load": self.loading, "compute": time.perf_counter() - self.started}


def remarks(notes: Iterable[str], warnings: Iterable[str]) -> dict[str, list[str]]:
    """As a summary has them, each once."""
    return {"notes": list(dict.fromkeys(notes)), "warnings": list(dict.fromkeys(warnings))}


class Result:
    """An answer. ``print`` gives it in the command line's words."""

    _advises = False
    """Its text may name flags, which are keywords to a reader in Python."""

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
        self._metadata = copy.deepcopy(_metadata)
        """What a written file records of how it was made."""
        self.inputs: Final = tuple(_inputs)
        """The files that it was made from, which it will never replace."""

    def __setattr__(self, name: str, value: object) -> None:
        """Its public members are set before ``Result.__init__``, and never again."""
        if not name.startswith("_") and "inputs" in vars(self):
            raise AttributeError(f"a result cannot be changed, so {name!r} cannot be set")
        super().__setattr__(name, value)

    @property
    def summary(self) -> dict[str, Any]:
        """What the command prints under ``--json``."""
        return plain(self._record)

    @property
    def notes(self) -> list[str]:
        """What was chosen or repaired on the user's behalf."""
        return [worded(str(each)) for each in self._record.get("notes", ())]

    @property
    def warnings(self) -> list[str]:
        """Why it may not be what was meant."""
        return [worded(str(each)) for each in self._record.get("warnings", ())]

    def to_frame(self) -> DataFrame:
        """The main table: a GeoDataFrame where its rows have places."""
        layers = self._layers()
        return frame_of(layers[0] if layers else Layer("summary", {}))

    @classmethod
    def check_output(cls, path: PathLike) -> None:
        """Refuse a name that :meth:`write` would, before any work is done."""
        check_layer_output(path)

    def write(self, path: PathLike) -> list[Path]:
        """Write the format that the suffix names, and return the files."""
        self.check_output(path)
        return self._writing(path, lambda: self._write(Path(path)))

    def _write(self, path: Path) -> list[Path]:
        if not (layers := self._layers()):
            raise UsageError("this result has no table to write", fix="Use its summary.")
        return write_layers(path, layers, self._metadata)

    def _writing(self, path: PathLike, write: Callable[[], list[Path]]) -> list[Path]:
        """Write with the inputs spared. The summary then names the files, as a command's does."""
        started = time.perf_counter()
        with protecting(self.inputs):
            files = write()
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
        lines = [worded(line) if self._advises else line for line in self._lines()]
        lines += [f"Wrote {', '.join(map(str, files or ()))}"] * bool(files)
        return "\n".join(map(visible, lines))

    def __repr__(self) -> str:
        brief = visible(self._brief())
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

    def __init__(
        self,
        _record: Mapping[str, Any],
        _metadata: Mapping[str, Any],
        _call: Call,
        _layers: Sequence[Layer] = (),
    ) -> None:
        metadata = {**_metadata, **_call.given}
        super().__init__(_record, (), _layers, _metadata=metadata, _inputs=_call.inputs)
        self._setup = _call.setup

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
        picture = check_suffix(path, (*LAYER_SUFFIXES, ".png")) == ".png"
        (check_place if picture else super().check_output)(path)

    def _write(self, path: Path) -> list[Path]:
        if path.suffix.lower() != ".png":
            return super()._write(path)
        from transitnet import maps

        maps.write_picture(self.plot(), path)
        return [path]


def frame_of(layer: Layer, last: Iterable[str] = ()) -> DataFrame:
    """A layer as a data frame of its own, with geometry if it has any.

    The ``last`` columns follow the geometry, so that those released before keep their places.
    """
    import pandas as pd

    frame = pd.DataFrame(layer.columns, copy=True)
    if layer.geometry is not None:
        import geopandas

        crs = "EPSG:4326" if layer.geographic else None
        frame = geopandas.GeoDataFrame(frame, geometry=list(layer.geometry), crs=crs)
    for name in last:
        if name in layer.columns and name != "geometry":
            frame[name] = frame.pop(name)
    return frame
