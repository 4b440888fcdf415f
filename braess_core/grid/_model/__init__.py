"""The question: a grid, a chord and the coefficients."""
