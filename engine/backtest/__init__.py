"""Coverage tests, forecast scores, the verdict on a backtest, and the status light."""

from engine.backtest.coverage import (
    Verdict,
    basel_zone,
    christoffersen,
    dynamic_quantile,
    kupiec,
    shortfall_test,
)
from engine.backtest.judgement import judge
from engine.backtest.scores import diebold_mariano, pinball_loss
from engine.backtest.status import excess_p_value, light_rule, status_light

__all__ = [
    "Verdict",
    "basel_zone",
    "christoffersen",
    "diebold_mariano",
    "dynamic_quantile",
    "excess_p_value",
    "judge",
    "kupiec",
    "light_rule",
    "pinball_loss",
    "shortfall_test",
    "status_light",
]
