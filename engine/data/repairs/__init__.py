"""The one account of what is wrong with prices, and its cure."""
