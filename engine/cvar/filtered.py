"""The GARCH first stage: AR(1)–GARCH(1,1), refitted now and then and filtered in between."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from engine.garch.model import Garch, filter_garch, fit_rows, rows_vary

REFIT_EVERY = 20


def fit_windows(returns: np.ndarray) -> list[Garch | None]:
    """A fit for each row, or `None` where there is none to trust."""
    rows = np.flatnonzero(rows_vary(returns[:, 1:]) & rows_vary(returns[:, :-1]))
    models: list[Garch | None] = [None] * len(returns)
    for row, model in zip(rows, fit_rows(returns[rows], autoregressive=True), strict=True):
        if model.converged and model.constant > 0:
            models[row] = model
    return models


def garch_windows(
    returns: np.ndarray, starts: np.ndarray, firsts: np.ndarray, window: int, wanted: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each window's forecast of the mean and deviation, and its standardised residuals.

    The windows begin at `starts`. `firsts` are those that open a series' stretch, with a refit.
    Those with no fit are NaN, and those not `wanted` may be.
    """
    place = np.arange(starts.size) - np.repeat(firsts, np.diff(firsts, append=starts.size))
    refits = np.flatnonzero(place % REFIT_EVERY == 0)
    served = np.diff(refits, append=starts.size)
    used = np.flatnonzero(np.logical_or.reduceat(wanted, refits))
    # A row a refit. What runs past its stretch is filtered too, and never read.
    known = returns.take(starts[refits, None] + np.arange(window + REFIT_EVERY), mode="clip")
    mean, variance = np.full((2, *known.shape), np.nan)
    for row, model in zip(used, fit_windows(known[used, : window + 1]), strict=True):
        if model is not None:
            mean[row], variance[row] = filter_garch(model, known[row])
    deviation = np.sqrt(variance)
    residuals = ((known[:, 1:] - mean[:, :-1]) / deviation[:, :-1]).astype(np.float32)
    at = np.repeat(np.arange(refits.size), served), place % REFIT_EVERY
    windows = sliding_window_view(residuals, window, axis=1)
    return mean[:, window:][at], deviation[:, window:][at], windows[at]
