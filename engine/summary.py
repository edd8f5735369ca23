"""Yao and Hernandez's Table 1: what a series' returns look like, and how they hang together."""

from contextlib import suppress

import numpy as np
import pandas as pd
from scipy.special import chdtrc, ndtr

from engine.data.transforms.returns import log_returns
from engine.errors import InputError
from engine.imports import IMPORTING_ARCH
from engine.phrases import count

__all__ = ["describe"]

_AUTOCORRELATION_LAGS = (1, 2)
_LJUNG_BOX_LAGS = (5, 10)
_STATIONARITY_LAGS = 5
_FEWEST_RETURNS = 20
_NO_VARIATION = 1e-9

_Test = tuple[float, float]
_UNDEFINED: _Test = (np.nan, np.nan)


def describe(prices: pd.Series) -> pd.Series:
    """The statistics of the log returns, in decimals and in the paper's order.

    `mean`, `median`, `minimum`, `maximum`, `sd`, `skewness` and `kurtosis` (3 for a normal
    distribution) come first, and `observations` (prices, as in the paper) last. Between them each
    test is followed by its p-value, as `adf` and `adf_p_value`: `jarque_bera`,
    `autocorrelation_1`, `autocorrelation_2`, `ljung_box_5`, `ljung_box_10`, those four again with
    `squared_` in front, `adf` and `kpss`. What the returns cannot support is NaN.
    """
    history = log_returns(prices)
    returns = history.series.to_numpy()
    if returns.size < _FEWEST_RETURNS:
        raise InputError(
            f"The series holds only {count(len(history.prices), 'price')}, and its statistics "
            f"need at least {_FEWEST_RETURNS + 1}. Widen the date range, or upload a longer "
            "history."
        )
    standard = _standardised(returns)
    skewness, kurtosis = np.mean(standard**3), np.mean(standard**4)
    jarque_bera = returns.size * (skewness**2 + (kurtosis - 3) ** 2 / 4) / 6
    rows = {
        "mean": returns.mean(),
        "median": np.median(returns),
        "minimum": returns.min(),
        "maximum": returns.max(),
        "sd": returns.std(ddof=1),
        "skewness": skewness,
        "kurtosis": kurtosis,
    }
    tests = {
        "jarque_bera": (jarque_bera, chdtrc(2, jarque_bera)),
        **_correlations(standard, ""),
        **_correlations(_standardised(returns**2), "squared_"),
        **_stationarity(standard),
    }
    for name, (statistic, p_value) in tests.items():
        rows |= {name: statistic, f"{name}_p_value": p_value}
    return pd.Series({**rows, "observations": len(history.prices)}, dtype=float, name=prices.name)


def _standardised(values: np.ndarray) -> np.ndarray:
    varies = values.std() > _NO_VARIATION * np.abs(values).max()
    return (values - values.mean()) / (values.std() if varies else np.nan)


def _correlations(standard: np.ndarray, prefix: str) -> dict[str, _Test]:
    from statsmodels.tsa.stattools import acf, q_stat  # slow to import

    correlations = acf(standard, nlags=max(_LJUNG_BOX_LAGS))[1:]
    p_values = 2 * ndtr(-np.abs(correlations) * np.sqrt(standard.size))
    ljung_box, ljung_box_p_values = q_stat(correlations, standard.size)
    return {
        f"{prefix}autocorrelation_{lag}": (correlations[lag - 1], p_values[lag - 1])
        for lag in _AUTOCORRELATION_LAGS
    } | {
        f"{prefix}ljung_box_{lag}": (ljung_box[lag - 1], ljung_box_p_values[lag - 1])
        for lag in _LJUNG_BOX_LAGS
    }


def _stationarity(standard: np.ndarray) -> dict[str, _Test]:
    with IMPORTING_ARCH:
        from arch.unitroot import ADF, KPSS  # slow to import
        from arch.utility.exceptions import InfeasibleTestException

    tests = {"adf": _UNDEFINED, "kpss": _UNDEFINED}
    if np.isnan(standard).any():
        return tests
    # A price that hardly ever moves leaves the regression singular.
    with suppress(InfeasibleTestException), np.errstate(divide="ignore", invalid="ignore"):
        adf = ADF(standard, lags=_STATIONARITY_LAGS, trend="c")
        tests["adf"] = adf.stat, adf.pvalue
    # The paper stars a KPSS statistic of 0.272, which is significant only around a trend.
    kpss = KPSS(standard, lags=_STATIONARITY_LAGS, trend="ct")
    return tests | {"kpss": (kpss.stat, kpss.pvalue)}
