"""What the routers of transit networks share: the ways to and from stops, and riders' tables."""
