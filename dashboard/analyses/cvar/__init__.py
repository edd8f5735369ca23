"""The Early warning page."""
