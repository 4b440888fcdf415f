"""Text in and out, whatever it is about: numbers, tables, JSON and the disk."""
