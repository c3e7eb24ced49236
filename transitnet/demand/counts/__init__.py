"""Modelled volumes against counts: where each count is, and how well they fit."""
