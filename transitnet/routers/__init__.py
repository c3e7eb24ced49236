"""A class a kind of search, each joining the prepared arrays to an engine."""
