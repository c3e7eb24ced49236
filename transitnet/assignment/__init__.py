"""Loads that change costs: equilibrium, classes of vehicle, and selected links."""
