"""A grid's links, exports and atlas files."""
