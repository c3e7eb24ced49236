"""What a study takes besides its network: zones, demand, parameters and scenarios."""
