"""The GARCH first stage: AR(1)–GARCH(1,1), refitted now and then and filtered in between."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from engine.garch import Garch, filter_garch, fit_garch, varies

REFIT_EVERY = 20


def fit_window(returns: np.ndarray) -> Garch | None:
    """`None` where there is no fit to trust."""
    if not (varies(returns[1:]) and varies(returns[:-1])):
        return None
    model = fit_garch(returns, autoregressive=True)
    return model if model.converged and model.constant > 0 else None


def garch_windows(
    returns: np.ndarray, window: int, wanted: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each window's forecast of the mean and deviation, and its standardised residuals.

    The first window is a refit. Those with no fit are NaN, and those not `wanted` may be.
    """
    means, deviations = np.full((2, wanted.size), np.nan)
    residuals = np.full((wanted.size, window), np.nan, dtype=np.float32)
    for start in range(0, wanted.size, REFIT_EVERY):
        served = slice(start, start + REFIT_EVERY)
        known = returns[start : start + window + REFIT_EVERY]
        model = fit_window(known[: window + 1]) if wanted[served].any() else None
        if model is None:
            continue
        mean, variance = filter_garch(model, known)
        deviation = np.sqrt(variance)
        means[served], deviations[served] = mean[window:], deviation[window:]
        residuals[served] = sliding_window_view((known[1:] - mean[:-1]) / deviation[:-1], window)
    return means, deviations, residuals
