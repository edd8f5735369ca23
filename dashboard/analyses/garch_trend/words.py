"""Labels and units that both views of the Volatility trend page use."""

from typing import Any

from dashboard.presentation.formats import Format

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
    "start date": "the verdict changes with the start date",
    "one-off shift": "a one-off shift fits better than a steady trend",
}


class _Behaviour(Format):
    """Programs read the paper's words. Its "Stable" means only that no trend was significant."""

    def __call__(self, value: Any) -> str:
        plain = {"Stable": "No trend shown", "Linear": "A drift"}
        return plain.get(value) or super().__call__(value)


BEHAVIOUR = _Behaviour()

# A variance in decimals is a row of zeros, so the constant and trend show in squared percent.
UNITS = {"constant": 1e4, "clustering": 1.0, "trend": 1e4, "persistence": 1.0}
