"""Refusing an output that would replace an input, before the work that leads to it."""

from __future__ import annotations

from pathlib import Path

from transitnet.api.prepared import HoldsPrepared, prepared
from transitnet.readers.inputs.classes import demands_named
from transitnet.writers.atomic import check_place, protecting


def check_spared(
    study: HoldsPrepared,
    out: Path | None,
    *inputs: object,
    classes: Path | None = None,
    skims: Path | None = None,
) -> None:
    """Refuse ``out`` or ``skims`` if the study, the ``inputs`` or the classes are read from it."""
    outputs, demands = [out, skims], []
    if classes is not None:
        named = demands_named(classes)
        demands = list(named.values())
        outputs = [out, *(skims and of_class(skims, name) for name in named)]
    with protecting(prepared(study).inputs(*inputs, classes, *demands)):
        for path in filter(None, outputs):
            check_place(path, over_folder=True)


def of_class(path: Path, name: str) -> Path:
    """The file of one class's skim. Traffic without classes has no name."""
    return path.with_stem(f"{path.stem}_{name}") if name else path
