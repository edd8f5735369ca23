"""Schwartz and Smith's model of a futures curve, and the risk of a position along it."""

from typing import TYPE_CHECKING

from engine.exports import on_first_use

if TYPE_CHECKING:
    from engine.curve.model import fit, outlook, run
    from engine.curve.position import PositionRisk, position_risk
    from engine.curve.position_backtest import backtest_position
    from engine.curve.result import Fit, Outlook, Result
    from engine.curve.samuelson import by_expiry_month, by_maturity
    from engine.curve.settings import Settings
    from engine.curve.support import limits
else:
    __getattr__, __dir__ = on_first_use(globals())

__all__ = [
    "Fit",
    "Outlook",
    "PositionRisk",
    "Result",
    "Settings",
    "backtest_position",
    "by_expiry_month",
    "by_maturity",
    "fit",
    "limits",
    "outlook",
    "position_risk",
    "run",
]
