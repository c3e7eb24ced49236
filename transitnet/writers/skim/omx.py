"""Open Matrix (OMX) files, version 0.2."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

import numpy as np
from isal import isal_zlib

from transitnet.errors import OutputError
from transitnet.model.arrays import Floats, Ints, Texts
from transitnet.readers.tabular.cells import PLAIN_INTEGER
from transitnet.writers.csv_text import csv_line
from transitnet.writers.record import KEY, record_text
from transitnet.writers.skim.bands import MatrixFormat, rows_within

_CHUNK_BYTES = 256 * 1024
"""Well inside HDF5's smallest default cache, so reading row by row inflates a chunk once."""
_LONGEST_FIXED_TEXT = 60_000
_ZONES_HEADER, _SIDES_HEADER = "zone,id\n", "lookup,zone,id\n"

Chunks = list[tuple[int, int, bytes]]
"""The matrix, the first row and the compressed cells of each chunk."""


def zone_numbers(ids: Texts) -> Ints | None:
    """The ids as integers, if that changes none of them."""
    if not all(PLAIN_INTEGER.fullmatch(each) for each in ids.tolist()):
        return None
    numbers = np.array([int(each) for each in ids.tolist()], dtype=np.int64)
    return numbers.astype(np.int32) if (numbers.astype(np.int32) == numbers).all() else numbers


def zone_table(path: Path) -> Path:
    """The file that says which id each zone number stands for."""
    return path.with_suffix(".zones.csv")


def is_zone_table(path: Path) -> bool:
    """Whether this file is one that an earlier skim wrote."""
    if not path.is_file():
        return False
    with path.open("rb") as stream:
        return stream.readline(64) in (_ZONES_HEADER.encode(), _SIDES_HEADER.encode())


def check_zone_table(path: Path, *sides: Texts) -> None:
    """Refuse to write the zone numbers over a file of the user's own."""
    table = zone_table(path)
    if table.exists() and not is_zone_table(table) and any(zone_numbers(i) is None for i in sides):
        raise OutputError(
            f"its zone numbers would replace {table.name}, which holds something else",
            file=path,
            fix="Choose another name, or move that file.",
        )


class Omx(MatrixFormat[Chunks]):
    """Chunks of a few whole rows, shuffled and deflated here rather than by HDF5's one thread."""

    @property
    def _chunk_rows(self) -> int:
        most = min(self.band_rows, len(self.origins))
        return rows_within(_CHUNK_BYTES // (4 * len(self.columns)), most)

    @property
    def _lookups(self) -> dict[str, Texts]:
        if self.destinations is None:
            return {"zone": self.origins}
        return {"origin": self.origins, "destination": self.destinations}

    def missing(self, matrix: int) -> object:
        """What one matrix holds for a pair with no journey. None for NaN."""
        return self.metadata.get("unreachable")

    def encode(self, origins: range, values: Floats) -> Chunks:
        step, size = self._chunk_rows, len(self.columns)
        chunks = []
        for matrix, cells in enumerate(values):
            for first in range(0, len(origins), step):
                rows = cells[first : first + step].astype("<f4", order="C", copy=False)
                # HDF5's shuffle filter: a plane for each byte. The last chunk is full size too.
                planes = np.zeros((4, step * size), dtype=np.uint8)
                planes[:, : rows.size] = rows.view(np.uint8).reshape(-1, 4).T
                chunks.append((matrix, origins[first], isal_zlib.compress(planes.data, 1)))
        return chunks

    def join(self, bands: Iterable[Chunks]) -> list[Path]:
        import h5py

        shape = len(self.origins), len(self.columns)
        numbers = {name: zone_numbers(ids) for name, ids in self._lookups.items()}
        with self.path.open("wb+") as stream, h5py.File(stream, "w") as file:
            file.attrs["OMX_VERSION"] = np.bytes_("0.2")
            file.attrs["SHAPE"] = np.array(shape, dtype=np.int32)
            # Datasets stay open until the file closes: h5py hides an error in closing one sooner.
            lookups = []
            for axis, (name, zones) in enumerate(numbers.items()):
                zones = np.arange(1, shape[axis] + 1, dtype=np.int32) if zones is None else zones
                lookups.append(file.create_dataset(f"lookup/{name}", zones.shape, zones.dtype))
                lookups[-1][:] = zones
                if self.destinations is not None:
                    lookups[-1].attrs["DIM"] = np.int32(axis)
            matrices = [
                file.create_dataset(
                    f"data/{name.replace('/', '_')}",
                    shape=shape,
                    dtype="<f4",
                    chunks=(self._chunk_rows, shape[1]),
                    shuffle=True,
                    compression="gzip",
                    compression_opts=1,
                )
                for name in self.names
            ]
            for at, dataset in enumerate(matrices):
                missing = self.missing(at)
                dataset.attrs["NA"] = np.float32(np.nan if missing is None else str(missing))
            for band in bands:
                for matrix, row, chunk in band:
                    matrices[matrix].id.write_direct_chunk((row, 0), chunk)
            record = record_text(self.metadata)
            file.attrs[KEY] = np.bytes_(record) if len(record) < _LONGEST_FIXED_TEXT else record
        numbered = [name for name, zones in numbers.items() if zones is None]
        return [self._write_zone_table(numbered)] if numbered else []

    def _write_zone_table(self, lookups: list[str]) -> Path:
        table, sided = zone_table(self.path), self.destinations is not None
        lines = (
            csv_line([*[name] * sided, str(zone), each])
            for name in lookups
            for zone, each in enumerate(self._lookups[name].tolist(), 1)
        )
        header = _SIDES_HEADER if sided else _ZONES_HEADER
        table.write_text(header + "".join(lines), encoding="utf-8", newline="")
        return table
