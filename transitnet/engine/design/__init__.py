"""Route design: annealing over sets of two-way routes."""
