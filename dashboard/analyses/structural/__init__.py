"""The Decomposition page."""
