"""Drawings of the grid."""
