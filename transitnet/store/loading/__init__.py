"""Loading a project quickly, and only as far as it has changed."""
