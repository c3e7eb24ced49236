"""Results as a page that opens in a browser, or as a picture. Nothing here computes a cost."""

from transitnet.maps.report import Report, check_report_output, write_report
from transitnet.maps.results import Changes, plot, write_picture

__all__ = ["Changes", "Report", "check_report_output", "plot", "write_picture", "write_report"]
