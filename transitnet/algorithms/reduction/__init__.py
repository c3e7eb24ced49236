"""Table-based reduction, and the problems that it solves (Arnborg 1985, section 4)."""
