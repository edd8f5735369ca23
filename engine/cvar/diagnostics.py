"""One window in full, for the charts of m(x), h(x) and the tail."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.cvar.defaults import ResolvedSettings, largest_tail_size, resolve_for, tail_size
from engine.cvar.empirical import sticky_windows
from engine.cvar.filtered import REFIT_EVERY, fit_windows
from engine.cvar.pareto import pareto_quantile
from engine.cvar.prediction import REPLACED, fallbacks
from engine.cvar.settings import SIGN, Settings
from engine.cvar.smoothing import location_scale
from engine.cvar.stage import to_blocks, upward_returns
from engine.cvar.tails import Tails, fit_tails
from engine.data.text.typed_dates import first_day
from engine.data.transforms.returns import log_returns
from engine.errors import InputError
from engine.garch import filter_garch
from engine.phrases import day

_GRID_POINTS = 201
_FEWEST_ON_HILL_PLOT = 5


@dataclass(frozen=True)
class WindowFit:
    """The window behind the forecast for `date`, which is `None` for the period to come.

    `pairs` has `previous`, `return`, `mean`, `variance`, `squared_residual` and `standardised`,
    by date. `curves` has `mean` and `variance` on a grid of `previous` returns; the forecast is
    read off at `last_return`. For the filtered method they are the AR(1) line and the news
    impact curve, and the bandwidths, `shape`, `scale` and `qq` are missing.

    The tail is described as an upper one, so for the lower tail it is that of −`standardised`.
    `hill` has Hill's estimate of the `shape` from the top `count` residuals, which are `share` of
    the window. `qq` sets the `observed` residuals above `threshold` against the `fitted` tail.
    `sticky` says that the rule for sticky prices gave the forecast in place of this fit, and
    `fallback` says why.
    """

    date: pd.Timestamp | None
    settings: ResolvedSettings
    pairs: pd.DataFrame
    curves: pd.DataFrame
    last_return: float
    mean_bandwidth: float
    variance_bandwidth: float
    tail_size: int
    threshold: float
    shape: float
    scale: float
    hill: pd.DataFrame
    qq: pd.DataFrame
    sticky: bool
    fallback: str


def window_fit(
    prices: pd.Series, settings: Settings = Settings(), date: pd.Timestamp | str | None = None
) -> WindowFit:
    """The window behind the last forecast dated `date` or earlier; by default, the latest one."""
    returns = log_returns(prices)
    settings = resolve_for(returns, settings)
    window, sign, dates = settings.window, SIGN[settings.tail], returns.series.index
    end = len(dates) if date is None else _position(dates, date, window)
    upward = upward_returns(returns, settings.tail)[:end]
    x, y = upward[-window - 1 : -1], upward[-window:]
    grid = np.linspace(x.min(), x.max(), _GRID_POINTS)

    if settings.method == "filtered":
        mean, variance = _garch_curves(upward, window, grid)
        bandwidths = [np.nan, np.nan]
    else:
        mean, variance, bandwidths = _kernel_curves(x, y, grid)
    residuals = y - mean[:window]
    standardised = residuals / np.sqrt(variance[:window])
    sticky = sticky_windows(upward[-window - 1 :], window)
    (block,) = to_blocks(mean[-1:], np.sqrt(variance[-1:]), standardised[None], sticky)
    tails = fit_tails(block, settings)
    fallback = str(fallbacks(block, tails)[0])
    top = block.residuals[0].astype(float)

    points = {"previous": sign * np.append(x, grid), "mean": sign * mean, "variance": variance}
    fitted = pd.DataFrame(points)
    pairs = fitted[:window].set_axis(dates[end - window : end])
    pairs.insert(1, "return", sign * y)
    return WindowFit(
        date=None if date is None else dates[end],
        settings=settings,
        pairs=pairs.assign(squared_residual=residuals**2, standardised=sign * standardised),
        curves=fitted[window:].dropna().sort_values("previous", ignore_index=True),
        last_return=float(sign * y[-1]),
        mean_bandwidth=bandwidths[0],
        variance_bandwidth=bandwidths[1],
        tail_size=tail_size(settings),
        threshold=float(tails.threshold[0]),
        shape=float(tails.shape[0]),
        scale=float(tails.scale[0]),
        hill=_hill_plot(top, window),
        qq=_qq_plot(top, tails),
        sticky=fallback in REPLACED,
        fallback=fallback,
    )


def _position(dates: pd.DatetimeIndex, date: pd.Timestamp | str, window: int) -> int:
    moment = first_day(date, strict=False)
    position = int((dates <= moment).sum()) - 1
    if position <= window:
        raise InputError(
            f"There is no forecast for {day(moment)}. "
            f"Pick a date from {day(dates[window + 1])} to {day(dates[-1])}."
        )
    return position


def _kernel_curves(
    x: np.ndarray, y: np.ndarray, grid: np.ndarray
) -> tuple[np.ndarray, np.ndarray, list[float]]:
    """The mean and variance at each pair, in date order, and then on the grid."""
    order = np.argsort(x, kind="stable")
    mean, variance, *bandwidths = location_scale(x[order], y[order], grid)
    by_date = np.append(np.argsort(order), np.arange(x.size, mean.size))
    return mean[by_date], variance[by_date], bandwidths


def _garch_curves(
    returns: np.ndarray, window: int, grid: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """As `_kernel_curves`. The grid asks what would follow had the last return been another."""
    start = returns.size - window - 1
    known = returns[start - start % REFIT_EVERY :]
    (model,) = fit_windows(known[None, : window + 1])
    if model is None:
        return np.full(window + grid.size, np.nan), np.full(window + grid.size, np.nan)
    mean, variance = (values[-window - 1 : -1] for values in filter_garch(model, known))
    carried = model.constant + model.persistence * variance[-1]
    return (
        np.append(mean, model.intercept + model.autoregression * grid),
        np.append(variance, carried + model.clustering * (grid - mean[-1]) ** 2),
    )


def _hill_plot(top: np.ndarray, window: int) -> pd.DataFrame:
    logs = np.log(top[top > 0][: largest_tail_size(window) + 1])
    counts = np.arange(_FEWEST_ON_HILL_PLOT, logs.size)
    shapes = np.cumsum(logs)[counts - 1] / counts - logs[counts]
    return pd.DataFrame({"count": counts, "share": counts / window, "shape": shapes})


def _qq_plot(top: np.ndarray, tails: Tails) -> pd.DataFrame:
    observed = top[top > tails.threshold[0]]
    rarity = (observed.size + 1) / np.arange(1, observed.size + 1)
    fitted = pareto_quantile(tails.threshold, tails.shape, tails.scale, rarity)
    points = pd.DataFrame({"fitted": fitted, "observed": observed})
    return points.dropna().sort_values("fitted", ignore_index=True)
