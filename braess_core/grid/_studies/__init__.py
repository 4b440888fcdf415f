"""What is read off the solver: bounds, curves, routes and counts."""
