"""The price alert and the volatility light of many series, worst first."""

from engine.watchlist.model import run
from engine.watchlist.overview import Overview
from engine.watchlist.result import Result

__all__ = ["Overview", "Result", "run"]
