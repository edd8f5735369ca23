"""One user's files, series, settings and cached results."""
