"""Decomposition: a structural time series model, with breaks and outliers found automatically."""

from typing import TYPE_CHECKING

from engine.exports import on_first_use

if TYPE_CHECKING:
    from engine.structural.comparison import compare_trends
    from engine.structural.diagnostics import Diagnostics, diagnose, trend_lines
    from engine.structural.holdout import Holdout, run_holdout
    from engine.structural.model import run, sharpest_move
    from engine.structural.result import Result
    from engine.structural.settings import Settings
    from engine.structural.support import limits
else:
    __getattr__, __dir__ = on_first_use(globals())

__all__ = [
    "Diagnostics",
    "Holdout",
    "Result",
    "Settings",
    "compare_trends",
    "diagnose",
    "limits",
    "run",
    "run_holdout",
    "sharpest_move",
    "trend_lines",
]
