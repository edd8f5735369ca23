"""The Volatility outlook page."""
