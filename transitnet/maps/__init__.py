"""Results as a page that opens in a browser, or as a picture. Nothing here computes a cost."""

from transitnet.maps.plots import HERE, Drawable, plot, write_picture
from transitnet.maps.report import Report, check_report_output, write_report

__all__ = [
    "HERE",
    "Drawable",
    "Report",
    "check_report_output",
    "plot",
    "write_picture",
    "write_report",
]
