"""``--method timetable``: a journey for each minute of the period."""
