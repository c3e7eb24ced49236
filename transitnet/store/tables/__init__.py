"""Any table to and from checked arrays, in either database."""
