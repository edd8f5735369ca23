"""The pricing equation: log F(T) = x + z e^(−κT) + A(T), with T in years to expiry."""

import numpy as np
import pandas as pd

PARAMETERS = ("kappa", "b1", "b2", "b3", "b4")
# Half-lives from 14 years down to 17 days.
KAPPA_RANGE = (0.05, 15.0)


def intercept(params: pd.Series, maturity: np.ndarray) -> np.ndarray:
    """A(T)."""
    decay = np.exp(-params["kappa"] * maturity)
    return params["b1"] * (1 - decay**2) + params["b2"] * (1 - decay) + params["b3"] * maturity


def split_by_factor(
    values: np.ndarray, loading: np.ndarray, used: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Regress each date's values on 1 and the loading: the two slopes, and the residuals.

    `values` is (date, series, contract) and the others are (date, contract). Cells that are not
    `used` get a residual of zero.
    """
    weights = used / used.sum(axis=1, keepdims=True)
    loading = np.where(used, loading, 0.0)
    mean_loading = (loading * weights).sum(axis=1, keepdims=True)
    centred = (loading - mean_loading) * used
    spread = np.maximum((centred**2).sum(axis=1, keepdims=True), np.finfo(float).tiny)
    values = np.where(used[:, None], values, 0.0)
    slopes = values @ np.stack([weights, centred / spread], axis=2)
    residuals = values - slopes @ np.stack([used, centred], axis=1)
    mean, short_term = slopes[..., 0], slopes[..., 1]
    return mean - short_term * mean_loading, short_term, residuals


def model_volatility(kappa: float, covariance: np.ndarray, maturity: np.ndarray) -> np.ndarray:
    """Of a contract's log price, from the yearly covariance of the long and short-term shocks."""
    decay = np.exp(-kappa * maturity)
    variance = covariance[0, 0] + 2 * covariance[0, 1] * decay + covariance[1, 1] * decay**2
    return np.sqrt(np.maximum(variance, 0))
