"""What outlives a page's run: cached results, each browser's desk, and warming up."""
