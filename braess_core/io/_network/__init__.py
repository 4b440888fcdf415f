"""Road networks as files, with a module for each format."""
