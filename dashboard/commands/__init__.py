"""What each command of `commodity-risk` does."""
