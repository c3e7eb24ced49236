"""Confirm in the generated assembly that the lane loops are vector instructions."""

import json
import os
import re
import subprocess
import sys

from tests.inputs import CASES, ROOT

# Single-precision arithmetic on x86-64, and on AArch64.
_VECTOR = re.compile(
    r"\bv?(?:add|mul|div|min|cmp\w*)ps\b.*|\bf(?:add|mul|div|min\w*|cm\w+)\b.*\.4s.*"
)
_SCALAR = re.compile(r"\bv?(?:add|mul|div|min|u?comi)ss\b|\bf(?:add|mul|div|min\w*|cmp)\s+s\d")
_BITS = {"zmm": 512, "ymm": 256}


def lane_loops(table, folder):
    """A cached kernel cannot be inspected, so another process compiles them all afresh, alone."""
    counted = subprocess.run(
        [sys.executable, "-m", __name__],
        env=os.environ
        | {"NUMBA_CACHE_DIR": str(folder / "assembly_cache"), "NUMBA_NUM_THREADS": "1"},
        cwd=ROOT,
        check=True,
        stdout=subprocess.PIPE,
    )
    for kernel, (vector, scalar, bits) in json.loads(counted.stdout).items():
        what = f"{kernel}: arithmetic in {bits}-bit vectors ({vector} of {vector + scalar})"
        table.measure("Assembly", what, 100 * vector / max(vector + scalar, 1), "%", "≥ 90")


def _compiled_in(module):
    """The kernels of a module that Python has called."""
    own = [each for each in vars(module).values() if getattr(each, "signatures", None)]
    kernels = [each for each in own if each.__module__ == module.__name__ and each.stats.cache_path]
    if not kernels:
        raise RuntimeError(f"a skim compiled no kernel of {module.__name__}")
    return kernels


def _count():
    from transitnet.api.opening import open_source
    from transitnet.engine.links import sweep
    from transitnet.engine.transit import scan

    for case in ("ring", "four_lines"):
        open_source(CASES / case).skim(matrices=["cost"])
    for kernel in _compiled_in(sweep) + _compiled_in(scan):
        if kernel.stats.cache_hits:
            raise RuntimeError(f"{kernel.__name__} came from the cache, and cannot be inspected")
        text = kernel.inspect_asm(kernel.signatures[0])
        vector = _VECTOR.findall(text)
        bits = max((bits for name, bits in _BITS.items() if name in "".join(vector)), default=128)
        if vector or _SCALAR.search(text):
            yield kernel.__name__, (len(vector), len(_SCALAR.findall(text)), bits)


if __name__ == "__main__":
    print(json.dumps(dict(_count())))
