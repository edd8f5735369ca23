"""From a first stage to each window's forecast of the next return, with its fallbacks."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.cvar.defaults import ResolvedSettings
from engine.cvar.empirical import TIE, sticky_rule
from engine.cvar.stage import Block, Stage, upward_returns
from engine.cvar.tails import Tails, fit_tails

STICKY = "sticky"
NO_FIT = "no fit"
NO_TAIL = "no tail"
UNCORRECTED = "uncorrected"
BOUNDED = "bounded tail"
RAISED = "raised threshold"
HELD = "held at 95%"
# The reasons for which the rule for sticky prices takes the method's place.
REPLACED = (STICKY, NO_FIT, NO_TAIL)


@dataclass(frozen=True)
class Predictions:
    """`values` has a row a window: mean, sd, var and es, of the upward returns."""

    values: np.ndarray
    fallback: np.ndarray

    @property
    def var(self) -> np.ndarray:
        return self.values[:, 2]


def predict(stage: Stage, choices: Sequence[ResolvedSettings]) -> list[Predictions]:
    """The forecasts under each of `choices`, in one pass over the stage."""
    parts = [
        [_from_tails(block, fit_tails(block, settings)) for settings in choices]
        for block in stage.blocks
    ]
    returns = upward_returns(stage.returns, stage.tail)
    predictions = []
    for settings, blocks in zip(choices, zip(*parts, strict=True), strict=True):
        values = np.concatenate([block.values for block in blocks])
        fallback = np.concatenate([block.fallback for block in blocks])
        replaced = np.isin(fallback, REPLACED)
        values[replaced] = sticky_rule(returns, stage.window, settings.level, replaced)
        predictions.append(Predictions(values, fallback))
    return predictions


def not_below(higher: Predictions, light: Predictions) -> Predictions:
    """Hill's default tail narrows above 95%, which must not bring the threshold down."""
    below = higher.var < light.var - TIE
    return Predictions(
        np.where(below[:, None], light.values, higher.values),
        np.where(below, HELD, higher.fallback),
    )


def fallbacks(block: Block, tails: Tails) -> np.ndarray:
    reasons = {
        STICKY: block.sticky,
        NO_FIT: ~np.isfinite(block.sd),
        NO_TAIL: ~np.isfinite(tails.quantile),
        BOUNDED: tails.shape == -1,
        UNCORRECTED: tails.uncorrected,
        RAISED: tails.raised,
    }
    return np.select(list(reasons.values()), list(reasons), "")


def _from_tails(block: Block, tails: Tails) -> Predictions:
    var = block.mean + block.sd * tails.quantile
    es = block.mean + block.sd * tails.shortfall
    return Predictions(np.column_stack([block.mean, block.sd, var, es]), fallbacks(block, tails))
