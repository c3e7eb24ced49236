"""Elimination orderings, treewidth and separators (Arnborg 1985)."""
