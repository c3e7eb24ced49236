"""User equilibrium on congested links: no traveller can gain by changing path."""
