"""Drawings of a road network."""
