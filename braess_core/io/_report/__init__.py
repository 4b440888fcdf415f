"""A study's files: the report, and the ranked table of streets."""
