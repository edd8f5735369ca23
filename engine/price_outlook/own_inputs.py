"""What a series' own past says at each origin. A missing input takes its neutral value."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.price_outlook.kernels import fade
from engine.price_outlook.months import YEAR, Months
from engine.price_outlook.season import season_so_far

LARGEST_DRIFT = 0.7  # in logs a month: prices that double monthly
_FIRST_SIZE = 0.04
_SMALLEST_SIZE = 0.004
_LONG_MEMORY, _SHORT_MEMORY = 48, 4  # half-lives, in prices
_LARGEST_MOVE = 4  # in usual sizes
_LARGEST_GAP = 1.0
_UNCHANGED = 1e-9
_CORRELATION_DOUBT = 20  # it starts from zero, as if from this many quiet months
_STEADY_DOUBT = 9  # a drift of three standard errors is half believed
_SURE_BETWEEN = (0.8, 0.95)  # beliefs of 6 and 13 standard errors


@dataclass(frozen=True)
class Inputs:
    """By name, a value for each row, or a column for each horizon where that matters."""

    location: dict[str, np.ndarray]
    scale: dict[str, np.ndarray]

    def at(self, rows: slice | np.ndarray) -> "Inputs":
        parts = (self.location, self.scale)
        return Inputs(*({name: values[rows] for name, values in part.items()} for part in parts))


class Drift(NamedTuple):
    """The mean monthly log change, and how far it is believed to be more than chance, 0 to 1."""

    mean: np.ndarray
    belief: np.ndarray

    @property
    def steady(self) -> np.ndarray:
        return self.mean * self.belief


def inputs_of(months: Months) -> Inputs:
    """The inputs of a series that has no other series beside it."""
    size = np.abs(months.change) / np.sqrt(months.step)
    usual = np.maximum(_remembered(months, size, _LONG_MEMORY, _FIRST_SIZE), _SMALLEST_SIZE)
    recent = _remembered(months, size, _SHORT_MEMORY, usual)
    log_usual = np.log(usual / _FIRST_SIZE)
    is_still = np.where(months.count > 1, size < _UNCHANGED, np.nan)
    limit = _LARGEST_MOVE * usual
    move = np.nan_to_num(np.clip(months.change / months.step, -limit, limit))
    fast, slow = _drift(months, YEAR), _drift(months, _LONG_MEMORY)
    surprise = np.where(months.count > 1, move - slow.steady, 0)
    correlation = _autocorrelation(months, surprise / usual)
    constant, shortness = np.ones(len(months)), 1 / np.sqrt(months.count)
    season, clarity = season_so_far(months, slice(None), months.series, constant)
    season_level = -season.mean(axis=1)
    sticky = _remembered(months, is_still, YEAR, 0.0)
    without_gaps = Inputs(
        location={
            "constant": constant,
            "usual_size": usual,
            "sticky": sticky,
            "sureness": np.interp(slow.belief, _SURE_BETWEEN, (0, 1)),
            "lesser_drift": np.clip(fast.mean, slow.mean.clip(max=0), slow.mean.clip(min=0)),
            "steady_drift_12": fast.steady,
            "steady_drift_48": slow.steady,
            "steady_rise_12": np.maximum(fast.steady, 0),
            "steady_rise_48": np.maximum(slow.steady, 0),
            "last_move": surprise,
            "move_before": np.nan_to_num(months.at(surprise, -1)),
            "last_move_x_correlation": surprise * correlation,
            "last_move_x_size": surprise * np.tanh(log_usual),
            "season": season,
            "season_level": season_level,
            "season_x_clarity": season * clarity[:, None],
            "season_level_x_clarity": season_level * clarity,
            "last_season_x_clarity": -season[:, -2] * clarity,
        },
        scale={
            "constant": constant,
            "log_usual_size": log_usual,
            "log_recent_size": np.log((recent + _SMALLEST_SIZE) / usual),
            "last_size": np.abs(move) / usual,
            "sticky": sticky,
            "sticky_squared": sticky**2,
            "lately_sticky": _remembered(months, is_still, 2, 0.0),
            "last_unchanged": np.nan_to_num(is_still),
            "correlation": correlation,
            "shortness": shortness,
            "shortness_x_size": shortness * log_usual,
            "season_clarity": clarity,
            "drift_belief": slow.belief,
            "drift_12_size": saturated(fast.steady),
            "drift_48_size": saturated(slow.steady),
        },
    )
    return with_gaps(months, without_gaps, slow.steady)


def with_gaps(months: Months, inputs: Inputs, trend: np.ndarray) -> Inputs:
    """Add how far the price stands from its recent means, once `trend` a month is allowed for.

    Under inflation a price is always far above its past mean, which is no boom that will revert.
    """
    usual, scale = inputs.location["usual_size"], inputs.scale
    gaps = {f"gap_{span}": _gap(months, span, trend) for span in (4, YEAR, 4 * YEAR)}
    factors = {
        "size": np.tanh(scale["log_usual_size"]),
        "belief": scale["drift_belief"],
        "correlation": scale["correlation"],
        "shortness": scale["shortness"],
    }
    products = {f"{g}_x_{f}": gaps[g] * factors[f] for g in gaps for f in factors}
    gap = gaps["gap_12"]
    return Inputs(
        inputs.location | gaps | products | {"gap_12_above": np.maximum(gap, 0)},
        scale | {"gap_12_size": np.abs(gap) / (np.abs(gap) + 3 * usual)},
    )


def saturated(drift: np.ndarray) -> np.ndarray:
    """A monthly drift's size from 0 to 1, so that hyperinflation cannot blow up a log scale."""
    return np.tanh(30 * np.abs(drift))


def _remembered(
    months: Months, values: np.ndarray, half_life: int, start: float | np.ndarray
) -> np.ndarray:
    """A mean that forgets, with `start` in the place of each series' missing first value."""
    kept = 0.5 ** (1 / half_life)
    start_weight = kept ** (months.count - 1)
    weight = (1 - start_weight) / (1 - kept)
    mean = values.copy()
    fade(mean, months.series, kept)
    return (mean * weight + start * start_weight) / (weight + start_weight)


def _drift(months: Months, half_life: int) -> Drift:
    """A change over k months counts as k monthly ones."""
    limit = LARGEST_DRIFT * months.step
    change = np.clip(months.change, -limit, limit)
    step, total, squares = months.step.copy(), change.copy(), change**2 / months.step
    for each in (step, total, squares):
        fade(each, months.series, 0.5 ** (1 / half_life))
    mean = total / np.maximum(step, 1)
    changes = np.minimum(months.count - 1, 2 * half_life)
    # Two changes that happen to be alike are no proof, so the variance starts from the first size.
    spread = changes * np.maximum(squares - mean * total, 0) + 2 * _FIRST_SIZE**2
    evidence = mean * total * changes * np.maximum(changes - 1, 0) / spread
    return Drift(mean, evidence / (evidence + _STEADY_DOUBT))


def _autocorrelation(months: Months, moves: np.ndarray) -> np.ndarray:
    products = months.running_sum(moves * months.at(moves, -1))
    return products / (months.running_sum(moves**2) + _CORRELATION_DOUBT)


def _gap(months: Months, span: int, trend: np.ndarray) -> np.ndarray:
    gap, age = months.above_recent_mean(span)
    return np.clip(gap - trend * age, -_LARGEST_GAP, _LARGEST_GAP)
