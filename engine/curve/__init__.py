"""Schwartz and Smith's model of a futures curve, and the risk of a position along it."""

from engine.curve.model import fit, run
from engine.curve.position import PositionRisk, position_risk
from engine.curve.result import Fit, Result
from engine.curve.samuelson import by_expiry_month, by_maturity
from engine.curve.settings import Settings

__all__ = [
    "Fit",
    "PositionRisk",
    "Result",
    "Settings",
    "by_expiry_month",
    "by_maturity",
    "fit",
    "position_risk",
    "run",
]
