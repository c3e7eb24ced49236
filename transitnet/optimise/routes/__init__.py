"""Route design: which stops each route calls at, and how many vehicles it gets."""
