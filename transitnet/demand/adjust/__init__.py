"""The matrix nearest to the user's that fits the counts."""
