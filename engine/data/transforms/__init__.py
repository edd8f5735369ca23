"""Repaired prices as the models take them: returns, real prices, and aligned series."""
