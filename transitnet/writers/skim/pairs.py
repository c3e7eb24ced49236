"""Skims with a row a pair: CSV and Parquet.

Arrow arrays are made from buffers, because ``pyarrow.array`` loads pandas.
"""

from __future__ import annotations

import re
import uuid
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
from numpy.typing import NDArray

from transitnet.model.arrays import Floats
from transitnet.writers.csv_text import csv_field, csv_line
from transitnet.writers.record import KEY, record_text, write_record_beside
from transitnet.writers.skim.bands import MatrixFormat

_ENDS = ("origin", "destination")
_PART = re.compile(r"origins-\d{9}\.parquet")


def _numbers(values: NDArray[Any], present: NDArray[np.bool_] | None = None) -> pa.Array:
    valid = None if present is None else pa.py_buffer(np.packbits(present, bitorder="little"))
    cells = pa.py_buffer(np.ascontiguousarray(values))
    return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), values.size, [valid, cells])


def _strings(texts: Sequence[str]) -> pa.Array:
    encoded = [text.encode() for text in texts]
    starts = np.cumsum([0, *map(len, encoded)], dtype=np.int32)
    return pa.StringArray.from_buffers(
        len(encoded), pa.py_buffer(starts), pa.py_buffer(b"".join(encoded))
    )


def _ends(origins: range, size: int) -> list[pa.Array]:
    """The positions of each pair's origin and destination."""
    return [
        _numbers(np.repeat(np.arange(origins.start, origins.stop, dtype=np.int32), size)),
        _numbers(np.tile(np.arange(size, dtype=np.int32), len(origins))),
    ]


class Csv(MatrixFormat[bytes]):
    """Each cell has the fewest digits that read back as the same float32."""

    @cached_property
    def _fields(self) -> list[pa.Array]:
        sides = (self.origins, self.columns)
        return [_strings([csv_field(each) for each in ids.tolist()]) for ids in sides]

    def encode(self, origins: range, values: Floats) -> bytes:
        comma, blank, line_end = _strings([",", "", "\n"])
        ends = _ends(origins, len(self.columns))
        fields = [ids.take(end) for ids, end in zip(self._fields, ends, strict=True)]
        fields += [_numbers(cells, ~np.isnan(cells)).cast(pa.string()) for cells in values]
        fields[-1] = pc.binary_join_element_wise(
            fields[-1], blank, line_end, null_handling="replace"
        )
        lines = pc.binary_join_element_wise(*fields, comma, null_handling="replace")
        _, starts, text = lines.buffers()
        return text[: np.frombuffer(starts, dtype=np.int32)[len(lines)]].to_pybytes()

    def join(self, bands: Iterable[bytes]) -> list[Path]:
        with self.path.open("wb") as stream:
            stream.write(csv_line([*_ENDS, *self.names]).encode())
            stream.writelines(bands)
        return [write_record_beside(self.path, self.metadata)]

    def likely_bytes(self) -> int:
        one, other = self.origins, self.columns
        ids = sum(len(b) * (sum(map(len, a)) + len(a)) for a, b in ((one, other), (other, one)))
        return ids + 3 * super().likely_bytes()


class Parquet(MatrixFormat[pa.Table]):
    """One file, with a row group a band."""

    @cached_property
    def _labels(self) -> list[pa.Array]:
        return [_strings(ids.tolist()) for ids in (self.origins, self.columns)]

    def encode(self, origins: range, values: Floats) -> pa.Table:
        own, destination = _ends(range(len(origins)), len(self.columns))
        ends = [
            pa.DictionaryArray.from_arrays(own, self._labels[0][origins.start : origins.stop]),
            pa.DictionaryArray.from_arrays(destination, self._labels[1]),
        ]
        return pa.Table.from_arrays([*ends, *map(_numbers, values)], schema=self._schema)

    def join(self, bands: Iterable[pa.Table]) -> list[Path]:
        with self._writer(self.path) as writer:
            for band in bands:
                writer.write_table(band, row_group_size=band.num_rows)
        return []

    @property
    def _schema(self) -> pa.Schema:
        label = pa.dictionary(pa.int32(), pa.string())
        return pa.schema(
            [pa.field(end, label, nullable=False) for end in _ENDS]
            + [pa.field(name, pa.float32(), nullable=False) for name in self.names]
        )

    @contextmanager
    def _writer(self, path: Path) -> Iterator[pq.ParquetWriter]:
        """With no Arrow schema stored, every reader sees the ids as plain strings."""
        with (
            path.open("wb") as stream,
            pq.ParquetWriter(
                stream,
                self._schema,
                use_dictionary=list(_ENDS),
                dictionary_pagesize_limit=2 * max(each.nbytes for each in self._labels) + 2**20,
                write_statistics=[_ENDS[0]],
                store_schema=False,
            ) as writer,
        ):
            writer.add_key_value_metadata({KEY: record_text(self.metadata)})
            yield writer


class ParquetFolder(Parquet):
    """A folder with a file a band, each written by the worker that encodes it."""

    def encode(self, origins: range, values: Floats) -> None:
        self.path.mkdir(exist_ok=True)
        unfinished = self.path / f".{uuid.uuid4().hex}.tmp"
        with self._writer(unfinished) as writer:
            writer.write_table(super().encode(origins, values))
        unfinished.replace(self.path / f"origins-{origins.start:09d}.parquet")

    def join(self, bands: Iterable[None]) -> list[Path]:
        for _ in bands:
            pass
        for left_by_a_dead_worker in self.path.glob(".*.tmp"):
            left_by_a_dead_worker.unlink()
        return []


def is_parquet_folder(path: Path) -> bool:
    """Whether this is a folder that an earlier skim wrote, and holds nothing else."""
    return path.is_dir() and all(_PART.fullmatch(each.name) for each in path.iterdir())
