"""Results as a page that opens in a browser, or as a picture. Nothing here computes a cost."""

from transitnet.maps.plots import HERE, Changes, plot, write_picture
from transitnet.maps.report import Report, check_report_output, write_report

__all__ = [
    "HERE",
    "Changes",
    "Report",
    "check_report_output",
    "plot",
    "write_picture",
    "write_report",
]
