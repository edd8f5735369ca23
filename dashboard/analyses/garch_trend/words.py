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
    "on a bound": "the fit ends on a bound",
    "often flat": "the price often stands still",
    "one large move": "one move dominates the fit",
    "little change": "overall volatility hardly shows it",
}

# A variance in decimals is a row of zeros, so the constant and trend show in squared percent.
UNITS = {"constant": 1e4, "clustering": 1.0, "trend": 1e4, "persistence": 1.0}
