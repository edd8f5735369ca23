"""Is volatility rising over the years? GARCH(1,1) with a linear trend, tested by bootstrap."""

from engine.garch_trend.fit import fit_variance
from engine.garch_trend.model import run
from engine.garch_trend.panel import Panel, run_panel
from engine.garch_trend.periods import Periods
from engine.garch_trend.result import Result
from engine.garch_trend.settings import Settings

__all__ = ["Panel", "Periods", "Result", "Settings", "fit_variance", "run", "run_panel"]
