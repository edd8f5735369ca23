"""What a series' own past says at each origin. A missing input takes its neutral value."""

from dataclasses import dataclass

import numpy as np

from engine.price_outlook.kernels import fade
from engine.price_outlook.months import YEAR, Months
from engine.price_outlook.season import season_so_far

_FIRST_SIZE = 0.04
_SMALLEST_SIZE = 0.004
_LONG_MEMORY, _SHORT_MEMORY = 48, 4  # half-lives, in prices
_LARGEST_MOVE = 4  # in usual sizes
_LARGEST_GAP = 1.0
_UNCHANGED = 1e-9
# The drift and the autocorrelation start from zero, as if from this many quiet months.
_DRIFT_DOUBT, _CORRELATION_DOUBT = 24, 20
_STEADY_DOUBT = 9  # a drift of three standard errors is half believed


@dataclass(frozen=True)
class Inputs:
    """By name, a value for each row, or a column for each horizon where that matters."""

    location: dict[str, np.ndarray]
    scale: dict[str, np.ndarray]

    def at(self, rows: slice | np.ndarray) -> "Inputs":
        parts = (self.location, self.scale)
        return Inputs(*({name: values[rows] for name, values in part.items()} for part in parts))


def inputs_of(months: Months) -> Inputs:
    size = np.abs(months.change) / np.sqrt(months.step)
    usual = np.maximum(_remembered(months, size, _LONG_MEMORY, _FIRST_SIZE), _SMALLEST_SIZE)
    recent = _remembered(months, size, _SHORT_MEMORY, usual)
    log_usual = np.log(usual / _FIRST_SIZE)
    sticky = _remembered(months, np.where(months.count > 1, size < _UNCHANGED, np.nan), YEAR, 0.0)
    limit = _LARGEST_MOVE * usual
    move = np.nan_to_num(np.clip(months.change / months.step, -limit, limit))
    correlation = _autocorrelation(months, move / usual)
    gap_12, gap_48 = _gap(months, YEAR), _gap(months, 4 * YEAR)
    age = months.month - months.month[months.first_row]
    constant = np.ones(len(months))
    season, clarity = season_so_far(months, slice(None), months.series, constant)
    season_level = -season.mean(axis=1)
    return Inputs(
        location={
            "constant": constant,
            "usual_size": usual,
            "sticky": sticky,
            "drift": months.running_sum(move * months.step) / (age + _DRIFT_DOUBT),
            "steady_drift": _steady_drift(months, move, usual),
            "last_move": move,
            "move_before": np.nan_to_num(months.at(move, -1)),
            "last_move_x_correlation": move * correlation,
            "last_move_x_size": move * log_usual,
            "gap_12": gap_12,
            "gap_48": gap_48,
            "gap_12_x_size": gap_12 * log_usual,
            "gap_48_x_size": gap_48 * log_usual,
            "gap_12_x_correlation": gap_12 * correlation,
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
            "correlation": correlation,
            "shortness": 1 / np.sqrt(months.count),
            "gap_12_size": np.abs(gap_12) / (np.abs(gap_12) + 3 * usual),
            "season_clarity": clarity,
        },
    )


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


def _steady_drift(months: Months, move: np.ndarray, usual: np.ndarray) -> np.ndarray:
    """The recent years' mean move, where it is too steady to be chance, as under inflation."""
    drift = _remembered(months, np.where(months.count > 1, move, np.nan), 2 * YEAR, 0.0)
    evidence = (drift / usual) ** 2 * np.minimum(months.count, 4 * YEAR)
    return drift * evidence / (evidence + _STEADY_DOUBT)


def _autocorrelation(months: Months, moves: np.ndarray) -> np.ndarray:
    products = months.running_sum(moves * months.at(moves, -1))
    return products / (months.running_sum(moves**2) + _CORRELATION_DOUBT)


def _gap(months: Months, span: int) -> np.ndarray:
    gap = months.log_price - months.recent_mean(months.log_price, span)
    return np.clip(gap, -_LARGEST_GAP, _LARGEST_GAP)
