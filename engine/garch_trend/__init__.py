"""Is volatility rising over the years? GARCH(1,1) with a linear trend, tested by bootstrap."""

from typing import TYPE_CHECKING

from engine.exports import on_first_use

if TYPE_CHECKING:
    from engine.garch_trend.comparison import HOMOSCEDASTIC_LEVEL
    from engine.garch_trend.fit import fit_variance
    from engine.garch_trend.likelihood import MODEL_NAMES
    from engine.garch_trend.model import measure, run
    from engine.garch_trend.panel import Panel, run_panel
    from engine.garch_trend.periods import Periods
    from engine.garch_trend.result import Result
    from engine.garch_trend.settings import Settings
else:
    __getattr__, __dir__ = on_first_use(globals())

__all__ = [
    "HOMOSCEDASTIC_LEVEL",
    "MODEL_NAMES",
    "Panel",
    "Periods",
    "Result",
    "Settings",
    "fit_variance",
    "measure",
    "run",
    "run_panel",
]
