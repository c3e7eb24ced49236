"""Skims of known random values, to write."""

import h5py
import numpy as np
import pandas as pd

from transitnet.model.arrays import texts
from transitnet.model.ends import Ends
from transitnet.model.zones import Zones
from transitnet.routers.plan import HeldMatrices, SkimPlan

METADATA = {"date": "2026-03-07", "period": "07:00-09:00", "parameters": {"transfer_penalty": 5}}


def random_plan(size=130, *, by_rows=True, names=("cost", "time", "fare"), ids=None, seed=0):
    """A fifth of the pairs are unreachable, and a tenth of the rest have no fare."""
    random = np.random.default_rng(seed)
    size = size if ids is None else len(ids)
    values = random.uniform(0.1, 90, (len(names), size, size)).astype(np.float32)
    values[:, random.random((size, size)) < 0.2] = np.nan
    if "fare" in names:
        values[names.index("fare"), random.random((size, size)) < 0.1] = np.nan
    values[:, np.arange(size), np.arange(size)] = 0
    zones = Zones.of(texts(ids or [str(3 * zone + 5) for zone in range(size)]))
    return SkimPlan(Ends.between(zones), HeldMatrices(names, values, by_rows), METADATA)


def read_back(path, names):
    """``(matrices, origins, destinations)``, read by others' code."""
    if path.suffix == ".omx":
        with h5py.File(path) as file:
            return np.array([file["data"][name] for name in names])
    frame = read_pairs(path)
    assert list(frame.columns) == ["origin", "destination", *names]
    size = round(len(frame) ** 0.5)
    return frame[list(names)].to_numpy(np.float32).T.reshape(len(names), size, size)


def read_pairs(path):
    if path.suffix == ".parquet":
        return pd.read_parquet(path)
    text = {"origin": str, "destination": str}
    return pd.read_csv(path, dtype=text, keep_default_na=False, na_values=[""])
