"""The release that is running."""

__version__ = "0.1.0"
