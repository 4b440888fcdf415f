"""The dashboard and its HTTP API."""

from ._app import create_app

__all__ = ["create_app"]
