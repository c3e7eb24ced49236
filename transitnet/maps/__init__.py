"""Results as a page that opens in a browser, or as a picture. Nothing here computes a cost."""

from transitnet.maps.plots import HERE, Drawable, plot, write_picture
from transitnet.maps.report import check_report_output, write_report
from transitnet.maps.report.contents import Report
from transitnet.maps.report.page import charted_destinations, journey_matrix

__all__ = [
    "HERE",
    "Drawable",
    "Report",
    "charted_destinations",
    "check_report_output",
    "journey_matrix",
    "plot",
    "write_picture",
    "write_report",
]
