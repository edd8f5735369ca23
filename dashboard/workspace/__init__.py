"""One user's work, and saving it."""
