"""The Watchlist page."""
