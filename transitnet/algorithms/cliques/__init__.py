"""Largest cliques, and the chordal subgraphs that bound them (Balas and Yu 1986)."""
