"""Who gains and who loses from one study to another. ``verdict.py`` joins the parts."""

from transitnet.analyses.compare.difference import Difference
from transitnet.analyses.compare.sums import Comparison, compare

__all__ = ["Comparison", "Difference", "compare"]
