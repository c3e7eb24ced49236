"""A link network as the link engine searches it: where places join, turns, and costs."""
