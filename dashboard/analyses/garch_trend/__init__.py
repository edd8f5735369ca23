"""The Volatility trend page."""
