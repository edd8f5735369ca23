"""How past ranges fared, against a normal random walk with the series' own past size of move."""

import numpy as np
import pandas as pd
from scipy.special import betainc, ndtri

from engine.backtest import diebold_mariano, judge, pinball_loss
from engine.backtest.judgement import SIGNIFICANCE, TOO_MANY
from engine.price_outlook.months import Months

SCORED_QUANTILES = (0.05, 0.25, 0.5, 0.75, 0.95)
_ENOUGH_PERIODS = 20
_OUTSIDE = 0.1
_PLAINLY_OUTSIDE, _PLAIN_CHANCE = 0.3, 0.01


def scores(months: Months, horizon: int, bounds: np.ndarray) -> pd.DataFrame:
    """By row: `loss` and `random_walk_loss` in logs, and whether it ended `above` or `below`.

    `bounds` has a column for each scored quantile.
    """
    change = months.change_ahead(horizon)[:, None]
    mean_square = months.running_sum(months.change**2 / months.step) / np.maximum(
        months.count - 1, 1
    )
    random_walk = np.sqrt(mean_square * horizon)[:, None] * ndtri(SCORED_QUANTILES)
    return pd.DataFrame(
        {
            "loss": pinball_loss(change, bounds, SCORED_QUANTILES).mean(axis=1),
            "random_walk_loss": pinball_loss(change, random_walk, SCORED_QUANTILES).mean(axis=1),
            "above": change[:, 0] > bounds[:, -1],
            "below": change[:, 0] < bounds[:, 0],
        }
    )


def backtest(scored: pd.DataFrame, horizons: tuple[int, ...]) -> pd.DataFrame:
    """A row a horizon. Markets move together, so the test sums their losses in each month."""
    return pd.DataFrame([_record(scored[scored["horizon"] == h], h) for h in horizons])


def with_basis(own: pd.DataFrame, pooled: pd.DataFrame | None) -> pd.DataFrame:
    """The series' own record, and its file's. The own one `answers` unless it is too short.

    One that has plainly failed is never too short.
    """
    if pooled is None:
        return own.assign(basis="series", answers=True)
    is_enough = (own["periods"] >= _ENOUGH_PERIODS) | (pooled["forecasts"] == own["forecasts"])
    is_enough |= own["failed"]
    return pd.concat(
        [
            own.assign(basis="series", answers=is_enough),
            pooled.assign(basis="file", answers=~is_enough),
        ],
        ignore_index=True,
    )


def _record(scored: pd.DataFrame, horizon: int) -> dict[str, object]:
    by_month = scored.groupby("date")[["loss", "random_walk_loss"]].sum()
    loss, benchmark = by_month["loss"], by_month["random_walk_loss"]
    ratio = loss.sum() / benchmark.sum() if benchmark.sum() > 0 else np.nan
    p_value = diebold_mariano(loss, benchmark, horizon).p_value
    periods, outside = len(by_month) // horizon, (scored["above"] | scored["below"]).mean()
    failed = _has_failed(outside, len(by_month) / horizon)
    verdict = judge(outside, _OUTSIDE, periods, np.nan, overlapping=True)
    return {
        "horizon": horizon,
        "forecasts": len(scored),
        "periods": periods,
        "above": scored["above"].mean(),
        "below": scored["below"].mean(),
        "budget_short": scored["budget_short"].mean(),
        "loss": ratio,
        "p_value": p_value,
        "beats_random_walk": bool(ratio < 1 and p_value < SIGNIFICANCE),
        "verdict": TOO_MANY if failed else verdict,
        "failed": failed,
    }


def _has_failed(outside: float, periods: float) -> bool:
    """Missed three times as often as promised, and beyond chance even in so few separate periods.

    The incomplete beta function is the binomial tail, for counts that need not be whole.
    """
    misses = outside * periods
    chance = betainc(misses, periods - misses + 1, _OUTSIDE)
    return bool(outside >= _PLAINLY_OUTSIDE and chance < _PLAIN_CHANCE)
