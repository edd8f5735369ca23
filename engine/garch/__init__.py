"""GARCH(1,1) for every model: fitted once, then applied to newer returns without refitting."""

from engine.garch.model import Garch, filter_garch, fit_garch, varies

__all__ = ["Garch", "filter_garch", "fit_garch", "varies"]
