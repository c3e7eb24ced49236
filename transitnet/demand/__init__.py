"""Trips between zones: where they come from, before anything loads them."""
