"""From a scenario to its certified equilibrium."""
