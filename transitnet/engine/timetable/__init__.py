"""Journeys at every minute of a period, on the vehicles of the timetable itself."""
