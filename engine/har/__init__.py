"""Volatility outlook: HAR quantile regression, from a day to a year ahead."""

from engine.har.coefficients import coefficient_intervals
from engine.har.estimators import estimate_volatility
from engine.har.intraday import compare_with_intraday
from engine.har.model import outlook, run
from engine.har.result import Outlook, Result
from engine.har.settings import Settings

__all__ = [
    "Outlook",
    "Result",
    "Settings",
    "coefficient_intervals",
    "compare_with_intraday",
    "estimate_volatility",
    "outlook",
    "run",
]
