"""The AR filter that takes what is predictable out of returns, and the check that it did."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from scipy.special import chdtrc

from engine.errors import InputError
from engine.garch_trend.settings import FEWEST_RESIDUALS, LONGEST_AR_ORDER
from engine.phrases import count, day

_CHECKED_LAGS = 24
_WHITE_NOISE_LEVEL = 0.05


@dataclass(frozen=True)
class WhiteNoise:
    """The residuals' autocorrelations by lag, their 95% band, and the Ljung–Box test of all."""

    autocorrelations: pd.Series
    band: float
    statistic: float
    p_value: float

    @property
    def passed(self) -> bool:
        return self.p_value >= _WHITE_NOISE_LEVEL


def filter_returns(returns: pd.Series, order: int | None) -> tuple[pd.Series, int]:
    """The least-squares residuals of an AR with a constant, and its order (by AIC if None)."""
    _require_length(returns, order or 0)
    values = returns.to_numpy()
    if order is None:
        order = _order_by_aic(values, min(LONGEST_AR_ORDER, len(values) - FEWEST_RESIDUALS))
    lags, target = lagged(values, order)
    residuals = target - lags @ np.linalg.lstsq(lags, target)[0]
    if residuals @ residuals <= 1e-14 * (values @ values):
        raise InputError(
            "The price follows a fixed rule, such as constant growth, so it has no volatility "
            "to measure. Pick a series of market prices."
        )
    return pd.Series(residuals, returns.index[order:], name="residual"), order


def check_white_noise(residuals: pd.Series, order: int) -> WhiteNoise:
    values = residuals.to_numpy() - residuals.mean()
    size = len(values)
    lags = np.arange(1, min(_CHECKED_LAGS, size // 2) + 1)
    correlations = np.array([values[lag:] @ values[:-lag] for lag in lags]) / (values @ values)
    statistic = float(size * (size + 2) * np.sum(correlations**2 / (size - lags)))
    return WhiteNoise(
        autocorrelations=pd.Series(correlations, pd.Index(lags, name="lag")),
        band=1.96 / size**0.5,
        statistic=statistic,
        p_value=float(chdtrc(len(lags) - order, statistic)),
    )


def lagged(values: np.ndarray, order: int) -> tuple[np.ndarray, np.ndarray]:
    """The regressors (a constant, then lags 1 to `order`) and the values that they explain."""
    regressors = sliding_window_view(values, order + 1)[:, ::-1].copy()
    regressors[:, 0] = 1.0
    return regressors, values[order:]


def _order_by_aic(values: np.ndarray, longest: int) -> int:
    """Every order is scored on the same dates, so one factorisation serves them all."""
    lags, target = lagged(values, longest)
    explained = np.linalg.qr(np.column_stack([lags, target])).R[:, -1] ** 2
    unexplained = np.cumsum(explained[::-1])[::-1][1:]
    criterion = len(target) * np.log(np.maximum(unexplained, 1e-300)) + 2 * np.arange(longest + 1)
    return int(criterion.argmin())


def _require_length(returns: pd.Series, order: int) -> None:
    needed = FEWEST_RESIDUALS + order
    if len(returns) >= needed:
        return
    model = f"an AR order of {order}" if order else "the model"
    lower = ", or lower the AR order" if len(returns) >= FEWEST_RESIDUALS else ""
    raise InputError(
        f"Too few observations: there are {count(len(returns), 'return')} from "
        f"{day(returns.index[0])} to {day(returns.index[-1])}, and {model} needs {needed}. "
        f"Pick a longer series or period{lower}."
    )
