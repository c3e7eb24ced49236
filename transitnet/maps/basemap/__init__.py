"""What every view is drawn on: zones, streets, routes, place names and a scenario's edits."""
