"""A module for each command: it parses its flags, calls the API and prints."""
