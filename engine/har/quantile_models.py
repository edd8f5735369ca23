"""HAR quantile regression: plain, widened for a short history, and with a climate index."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri, stdtrit

from engine.har.history import History, Windows
from engine.har.least_squares import fit_least_squares
from engine.har.quantile_regression import fit_windows
from engine.threads import on_every_core

_LEAST_PERIODS_ASSUMED = 3
# Months of an unchanged quote are huge outliers in logs, and would widen the bands for ever after.
_CALMEST_SHARE = 1 / 3


@dataclass(frozen=True)
class Forecasts:
    """One model at one horizon: `values` is `origins` (rows of the history) by quantiles.

    `crossed` and `floored` count the origins whose quantiles had to be sorted, or raised.
    """

    origins: np.ndarray
    values: np.ndarray
    crossed: int
    floored: int


def in_order(values: np.ndarray, origins: np.ndarray, history: History) -> Forecasts:
    floor = history.floor[origins, None]
    return Forecasts(
        origins,
        np.maximum(np.sort(values, axis=1), floor),
        crossed=int((np.diff(values, axis=1) < 0).any(axis=1).sum()),
        floored=int((values < floor).any(axis=1).sum()),
    )


def har_qr(history: History, horizon: int, windows: Windows) -> dict[str, Forecasts]:
    """The plain and the widened forecasts."""
    quantiles = history.settings.quantiles
    fitted = _regress(history.design, history.realized(horizon), windows, {*quantiles, 0.5})
    plain = in_order(np.column_stack([fitted[q] for q in quantiles]), windows.origins, history)
    widened = _widen(plain.values, fitted[0.5], history, horizon, windows)
    return {"har_qr": plain, "har_qr_widened": in_order(widened, windows.origins, history)}


def har_qr_enso(history: History, climate: np.ndarray, horizon: int, windows: Windows) -> Forecasts:
    """`climate` is the index as known on each row. Its warm and cold parts get a slope each."""
    design = np.column_stack([history.design, np.maximum(climate, 0), np.minimum(climate, 0)])
    quantiles = history.settings.quantiles
    fitted = _regress(design, history.realized(horizon), windows, set(quantiles))
    return in_order(np.column_stack([fitted[q] for q in quantiles]), windows.origins, history)


def _regress(
    design: np.ndarray, realized: np.ndarray, windows: Windows, quantiles: set[float]
) -> dict[float, np.ndarray]:
    past, outcomes, now = design[windows.rows], realized[windows.rows], design[windows.origins]

    def forecast(quantile: float) -> np.ndarray:
        coefficients = fit_windows(past, outcomes, quantile, windows.starts, windows.stops)
        return np.sum(now * coefficients, axis=1)

    return dict(zip(quantiles, on_every_core(forecast, quantiles), strict=True))


def _widen(
    values: np.ndarray, median: np.ndarray, history: History, horizon: int, windows: Windows
) -> np.ndarray:
    """Allow for how few independent periods lie behind a long-horizon quantile.

    In logs, each quantile moves out by the gap between Student's prediction limit on that many
    periods and the normal quantile.
    """
    quantiles = np.array(history.settings.quantiles)
    spread = _log_residual_deviation(history, horizon, windows)[:, None]
    periods = np.maximum(_LEAST_PERIODS_ASSUMED, (windows.stops - windows.starts) / horizon)[
        :, None
    ]
    limit = stdtrit(periods - 1, quantiles) * np.sqrt((periods + 1) / (periods - 1))
    widened = values * np.exp(spread * (limit - ndtri(quantiles)))
    if horizon <= history.bars.calendar.per_month:
        return widened
    # An upper quantile fitted to a handful of episodes can sit just above the median. Beyond a
    # month, log volatility has an upper tail at least as long as the normal's, so hold it to that.
    lognormal = median[:, None] * np.exp(spread * limit)
    return np.where(quantiles > 0.5, np.maximum(widened, lognormal), widened)


def _log_residual_deviation(history: History, horizon: int, windows: Windows) -> np.ndarray:
    design = history.design.copy()
    design[:, 1:] = np.log(np.maximum(design[:, 1:], history.floor[:, None]))
    target = np.log(np.maximum(history.realized(horizon), _CALMEST_SHARE * history.usual))
    return fit_least_squares(design, target, windows)[1]
