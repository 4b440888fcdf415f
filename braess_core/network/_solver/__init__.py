"""From a network to its equilibrium flows."""
