"""From a network to the vehicles, changes and ways that the timetable engine sweeps."""
