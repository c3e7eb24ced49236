"""Listing paths, cycles and spanning trees (Read and Tarjan 1973, 1975)."""
