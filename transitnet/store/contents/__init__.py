"""Each part of the model to and from its own tables."""
