"""Labels and units that both views of the Volatility trend page use."""

VERDICTS = {
    "rising": "▲ Rising",
    "falling": "▼ Falling",
    "no evidence": "No evidence",
    "not tested": "Not tested",
    "not fitted": "Not fitted",
}
FOUND = ("rising", "falling")
DOUBTS = {
    "on a bound": "an estimate ran into its limit",
    "often flat": "the price often stands still",
    "one large move": "one move dominates the fit",
    "little change": "overall volatility hardly shows it",
    "start date": "the verdict changes with the start date",
    "one-off shift": "a one-off shift fits better than a steady trend",
}
REMARKS = {"on a bound": "an estimate at its limit"}
"""The doubts whose own names would baffle in a table."""
BEHAVIOURS = {"stable": "No trend shown", "linear": "A drift", "explosive": "Never settles"}
"""Programs read the paper's words. Its "stable" means only that no trend was significant."""


# A variance in decimals is a row of zeros, so the constant and trend show in squared percent.
UNITS = {"constant": 1e4, "clustering": 1.0, "trend": 1e4, "persistence": 1.0}
