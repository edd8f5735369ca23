"""Decomposition: a structural time series model, with breaks and outliers found automatically."""

from engine.structural.comparison import compare_trends
from engine.structural.diagnostics import diagnose, trend_lines
from engine.structural.model import run
from engine.structural.result import Result
from engine.structural.settings import Settings

__all__ = ["Result", "Settings", "compare_trends", "diagnose", "run", "trend_lines"]
