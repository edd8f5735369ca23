"""The country at the top of the Watchlist. The bulletin asks for the same in its own language."""
