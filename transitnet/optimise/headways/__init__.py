"""Headways: how to share out vehicle-hours among the routes that run."""
