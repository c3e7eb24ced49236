"""The tables format: a network as a planner would type it."""
