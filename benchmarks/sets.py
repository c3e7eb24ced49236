"""A model's whole set of skims, against its searches one by one and a plain write of HDF5."""

import os

import h5py
import numpy as np
import tomlkit

from benchmarks import cases
from benchmarks.process import run_transitnet
from benchmarks.timing import THREADS, timed
from transitnet import open_project

PERIODS = {"EA": "06:00-07:00", "AM": "07:00-10:00", "MD": "10:00-15:00"}
PERIODS |= {"PM": "15:00-18:00", "EV": "18:00-19:00"}
_BUS, _RAIL = {"modes": ["bus"]}, {"must_use": ["rail"]}
PATHS = {
    "WLK_TRN_WLK": {},
    "WLK_LOC_WLK": _BUS,
    "WLK_HVY_WLK": _RAIL,
    "DRV_LOC_WLK": _BUS | {"access_by": "car"},
    "DRV_HVY_WLK": _RAIL | {"access_by": "car"},
    "WLK_HVY_DRV": _RAIL | {"egress_by": "car"},
}
PARTS = [
    "cost", "time", "in_vehicle", "in_vehicle_bus", "in_vehicle_rail", "first_wait",
    "transfer_wait", "walk", "access_walk", "egress_walk", "boardings", "distance", "access_ride",
]  # fmt: skip
ON_STREETS = ["time", "distance"]
_COMPRESSED = {"compression": "gzip", "compression_opts": 1, "shuffle": True}
"""As OMX files usually are, and as ours is."""


def like_the_bay_area():
    """404 matrices: six transit paths and the car in five periods, and cycling and walking."""
    named = "_{matrix}__{period}"
    skims = [{"name": path + named, "matrices": PARTS} | own for path, own in PATHS.items()]
    skims += [{"name": "SOV" + named, "by": "car", "matrices": ON_STREETS}]
    skims += [
        {"name": by + "_{matrix}", "by": by, "matrices": ON_STREETS} for by in ("bicycle", "walk")
    ]
    skims = [each | {"scale": 100, "unreachable": 0} for each in skims]
    return {"date": cases.PORTO_ALEGRE_DATE, "periods": PERIODS, "skim": skims}


def model_set(table, folder):
    case, out = "Porto Alegre, a model's set", folder / "set.omx"
    path, sets = cases.porto_alegre_with_streets(folder), folder / "set.toml"
    sets.write_text(tomlkit.dumps(like_the_bay_area()))
    searches = [(f"{by}_{{}}", ON_STREETS, {"by": by}) for by in ("bicycle", "walk")]
    searches += [("SOV_{}__AM", ON_STREETS, {"by": "car"})]
    searches += [
        (f"{name}_{{}}__{label}", PARTS, own | {"period": period})
        for label, period in PERIODS.items()
        for name, own in PATHS.items()
    ]
    study = open_project(path).study(date=cases.PORTO_ALEGRE_DATE)
    for _, names, options in searches[:9]:  # so that nothing is left to compile
        study.skim(names, threads=THREADS, **options)
    run = run_transitnet("skim", path, "--sets", sets, "-o", out, "--threads", THREADS)

    searching, same = 0.0, True
    study = open_project(path).study(date=cases.PORTO_ALEGRE_DATE)
    with h5py.File(out) as file:
        for named, names, options in searches:
            seconds, skim = timed(lambda n=names, o=options: study.skim(n, threads=THREADS, **o))
            searching += seconds
            same &= np.allclose(
                file["data"][named.format("time")], 100 * np.nan_to_num(skim["time"])
            )
        count, sample = len(file["data"]), [each[()] for each in list(file["data"].values())[::12]]
    table.check(case, f"{count} matrices, against one skim at a time", bool(same))
    table.measure(case, "the whole command", run.seconds, " s")
    table.measure(case, "its searches, one by one", searching, " s")
    for kind, filters in (("compressed alike", _COMPRESSED), ("not compressed", {})):
        writing = (
            timed(lambda f=filters: _write(folder / "plain.h5", sample, f))[0] * count / len(sample)
        )
        table.ratio(
            case,
            f"against those and h5py's write, {kind}",
            run.seconds / (searching + writing),
            "≤ 1.3",
        )
    table.measure(case, "peak memory", run.megabytes, " MB", "≤ 1500")
    out.unlink()


def _write(path, matrices, filters):
    with h5py.File(path, "w") as file:
        for at, cells in enumerate(matrices):
            file.create_dataset(str(at), data=cells, **filters)
    with path.open("rb+") as stream:
        os.fsync(stream.fileno())
    path.unlink()
