"""Serving the app: the server, its headers, the document and its files."""
