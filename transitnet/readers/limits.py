"""The stated limits on input. Each is above what any real country's data needs."""

MAX_UNPACKED_BYTES = 32 * 2**30
"""Of the tables in one zip file."""

MAX_PACKING_RATIO = 300
"""Of a zipped file above ``SMALL_FILE_BYTES``. Real timetables shrink 5 to 30 times."""

SMALL_FILE_BYTES = 64 * 2**20

MAX_INNER_ZIP_BYTES = 2**30
"""Of a zip file in a zip file, which is held in memory."""

MAX_WORKBOOK_BYTES = 2 * 2**30
"""Unpacked."""

MAX_LINE_BYTES = 64 * 2**20

MAX_FREQUENCY_DEPARTURES = 20_000_000
"""That one feed's frequencies.txt expands to."""

MAX_FREQUENCY_CALLS = 500_000_000
"""Those departures, times the calls that each makes."""

MAX_GRID_CELLS = 5_000_000
"""In the rectangle round the network."""

MAX_TNTP_NODES = 20_000_000
"""That a TNTP header may declare."""

MAX_HOURS = 999
"""In a GTFS time."""
