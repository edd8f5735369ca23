"""Volatility outlook: HAR quantile regression, from a day to a year ahead."""

from typing import TYPE_CHECKING

from engine.exports import on_first_use

if TYPE_CHECKING:
    from engine.har.coefficients import coefficient_intervals
    from engine.har.estimators import estimate_volatility
    from engine.har.intraday import IntradayComparison, compare_with_intraday
    from engine.har.model import outlook, run
    from engine.har.moves import margin_cash, price_moves
    from engine.har.result import Outlook, Result
    from engine.har.settings import Settings
    from engine.har.support import limits
else:
    __getattr__, __dir__ = on_first_use(globals())

__all__ = [
    "IntradayComparison",
    "Outlook",
    "Result",
    "Settings",
    "coefficient_intervals",
    "compare_with_intraday",
    "estimate_volatility",
    "limits",
    "margin_cash",
    "outlook",
    "price_moves",
    "run",
]
