"""What a transit network runs, what that costs, and whom it covers."""
