"""A transit network, or a plan for it, as a GTFS Schedule feed."""
