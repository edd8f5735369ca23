"""Getting a price file from its publisher. Nothing here runs unless the user asks."""
