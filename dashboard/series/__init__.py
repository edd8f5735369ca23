"""Files, the series in them, recipes for further series, and where each came from."""
