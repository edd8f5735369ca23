"""The Price outlook page."""
