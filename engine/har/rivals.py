"""The benchmarks that HAR-QR has to beat.

Three of them forecast a single figure, which their own past ratios of realized to forecast turn
into quantiles. The ratios start with the first fit's in-sample ones, which are known by the first
origin, so every model is scored on the same dates.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.data.calendar.frequency import PERIODS_PER_YEAR
from engine.garch import Garch, filter_garch, fit_garch, varies
from engine.har.estimators import MONTH
from engine.har.history import History, Windows
from engine.har.least_squares import fit_least_squares
from engine.har.quantile_models import Forecasts, in_order
from engine.har.settings import Settings
from engine.phrases import days
from engine.progress import Progress, report

GARCH_REFIT_DAYS = 66


@dataclass(frozen=True)
class GarchPath:
    """For each row: tomorrow's variance, and the recursion `constant + decay × variance`."""

    variance: np.ndarray
    constant: np.ndarray
    decay: np.ndarray
    notes: tuple[str, ...]

    def volatility(self, horizon: int, per_year: int = PERIODS_PER_YEAR["daily"]) -> np.ndarray:
        decays, which = np.unique(self.decay, return_inverse=True)
        powers = decays[:, None] ** np.arange(horizon)
        carried, added = powers.mean(axis=1), (powers.cumsum(axis=1) - powers).mean(axis=1)
        mean_variance = carried[which] * self.variance + added[which] * self.constant
        return np.sqrt(per_year * mean_variance)


def rival_forecasts(
    history: History, garch: GarchPath | None, horizon: int, windows: Windows
) -> dict[str, Forecasts]:
    realized = history.realized(horizon)
    points = {
        "trailing": _trailing(history, horizon),
        **({"garch": garch.volatility(horizon, history.bars.calendar.per_year)} if garch else {}),
        "har_ols": _har_ols(history, realized, windows),
    }
    values = {"historical": _past_quantiles(realized, history, windows)}
    for name, point in points.items():
        # A forecast of nothing, as after a day without a move, has no ratio.
        ratios = realized / np.where(point > history.floor, point, np.nan)
        scale = np.nan_to_num(_past_quantiles(ratios, history, windows), nan=1.0)
        values[name] = np.maximum(point[windows.origins, None], 0) * scale
    return {name: in_order(found, windows.origins, history) for name, found in values.items()}


def garch_path(
    changes: pd.Series, settings: Settings, progress: Progress | None = None, month: int = MONTH
) -> GarchPath:
    """GARCH(1,1) on close-to-close returns, refitted every 66 days and filtered in between."""
    returns, size = changes.to_numpy(), len(changes)
    variance, constant, decay = np.zeros((3, size))
    refits = range(month - 1 + settings.first_window, size, GARCH_REFIT_DAYS)
    model: Garch | None = None
    failed = []
    for number, today in enumerate(refits):
        report(progress, number / len(refits), "Fitting the GARCH benchmark")
        first = max(today + 1 - (settings.window or size), 0)
        known = returns[first : today + 1]
        fitted = fit_garch(known) if varies(known) else None
        if fitted and fitted.converged:
            model = fitted
        else:
            failed.append(changes.index[today])
            model = model or _constant_variance(known)
        begin, end = today if number else 0, today + GARCH_REFIT_DAYS
        first = min(first, begin)
        variance[begin:end] = filter_garch(model, returns[first:end])[1][begin - first :]
        constant[begin:end] = model.constant
        decay[begin:end] = min(model.clustering + model.persistence, 1.0)
    notes = (
        f"The GARCH benchmark could not be fitted on {len(failed):,} of {len(refits):,} dates "
        f"({days(failed, 3)}). It kept its previous fit, or a constant variance if it had none.",
    )
    rows = slice(month - 1, None)
    return GarchPath(variance[rows], constant[rows], decay[rows], notes if failed else ())


def _constant_variance(returns: np.ndarray) -> Garch:
    variance = float(np.var(returns))
    return Garch(0.0, 0.0, variance, 0.0, 0.0, variance, converged=False)


def _trailing(history: History, horizon: int) -> np.ndarray:
    variance = pd.Series(history.variance).rolling(horizon, min_periods=1).mean().to_numpy()
    return np.sqrt(history.bars.calendar.per_year * np.maximum(variance[-len(history.dates) :], 0))


def _har_ols(history: History, realized: np.ndarray, windows: Windows) -> np.ndarray:
    coefficients, _ = fit_least_squares(history.design, realized, windows)
    fit_in_use = np.maximum(np.arange(len(realized)) - windows.origins[0], 0)
    return np.sum(history.design * coefficients[fit_in_use], axis=1)


def _past_quantiles(values: np.ndarray, history: History, windows: Windows) -> np.ndarray:
    past = pd.Series(values[windows.rows])
    window = past.rolling(history.settings.window or len(past), min_periods=1)
    columns = [window.quantile(quantile).to_numpy() for quantile in history.settings.quantiles]
    return np.column_stack(columns)[windows.stops - 1]
