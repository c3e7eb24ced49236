"""From a network's trips to the service that runs on one date, in one period."""
