"""Searches for a better plan: headways, routes and sites."""
