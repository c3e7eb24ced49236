"""Skims with a row a pair: CSV and Parquet."""

from __future__ import annotations

import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from transitnet.model.arrays import Floats
from transitnet.readers.tabular.arrow import of_numbers, of_texts
from transitnet.writers.csv_text import csv_field, csv_line
from transitnet.writers.record import KEY, record_text, write_record_beside
from transitnet.writers.skim.bands import MatrixFormat

_ENDS = ("origin", "destination")


def _ends(origins: range, size: int) -> list[pa.Array]:
    """The positions of each pair's origin and destination."""
    return [
        of_numbers(np.repeat(np.arange(origins.start, origins.stop, dtype=np.int32), size)),
        of_numbers(np.tile(np.arange(size, dtype=np.int32), len(origins))),
    ]


class Csv(MatrixFormat[bytes]):
    """Each cell has the fewest digits that read back as the same float32."""

    @cached_property
    def _fields(self) -> list[pa.Array]:
        sides = (self.origins, self.columns)
        return [of_texts([csv_field(each) for each in ids.tolist()]) for ids in sides]

    def encode(self, origins: range, values: Floats) -> bytes:
        comma, blank, line_end = of_texts([",", "", "\n"])
        ends = _ends(origins, len(self.columns))
        fields = [ids.take(end) for ids, end in zip(self._fields, ends, strict=True)]
        fields += [of_numbers(cells, ~np.isnan(cells)).cast(pa.string()) for cells in values]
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
        return [of_texts(ids.tolist()) for ids in (self.origins, self.columns)]

    def encode(self, origins: range, values: Floats) -> pa.Table:
        own, destination = _ends(range(len(origins)), len(self.columns))
        ends = [
            pa.DictionaryArray.from_arrays(own, self._labels[0][origins.start : origins.stop]),
            pa.DictionaryArray.from_arrays(destination, self._labels[1]),
        ]
        return pa.Table.from_arrays([*ends, *map(of_numbers, values)], schema=self._schema)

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
