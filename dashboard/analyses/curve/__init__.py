"""The Futures curve page."""
