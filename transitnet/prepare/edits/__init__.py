"""A scenario's edits, made on a draft of the network."""
