"""The least-cost journeys themselves: read from a sweep, then summed, priced and loaded."""
