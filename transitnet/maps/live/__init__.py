"""What only a served page draws: what a click lands on, isochrones and journeys."""
