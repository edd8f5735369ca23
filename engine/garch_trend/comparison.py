"""The four variance models side by side: how well each fits, and what it leaves unexplained."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from engine.garch_trend.autoregression import lagged
from engine.garch_trend.fit import Fit

HOMOSCEDASTIC_LEVEL = 0.10  # the paper's
_ARCH_LAGS = 12


def compare(fits: Iterable[Fit], residuals: np.ndarray) -> pd.DataFrame:
    """One row a model. A fit that did not converge has no figures."""
    columns = ["loglik", "bic", "breusch_pagan_p_value", "arch_lm_p_value"]
    rows = {}
    for fit in fits:
        squares = residuals**2 / fit.variance
        figures = [fit.loglik, fit.bic, breusch_pagan(squares), arch_lm(squares)]
        rows[fit.model] = {
            "parameters": len(fit.params),
            **dict(zip(columns, figures if fit.converged else [np.nan] * 4, strict=True)),
            "on_bound": bool(fit.bounds),
        }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("model")


def breusch_pagan(squares: np.ndarray) -> float:
    """Do squared standardised residuals drift with time? Koenker's form, which allows fat tails."""
    return _p_value(np.vander(np.linspace(-1, 1, squares.size), 2), squares)


def arch_lm(squares: np.ndarray) -> float:
    """Do squared standardised residuals still cluster?"""
    return _p_value(*lagged(squares, min(_ARCH_LAGS, squares.size // 10)))


def _p_value(regressors: np.ndarray, target: np.ndarray) -> float:
    """Of the Lagrange multiplier statistic, n R²."""
    if np.ptp(target) <= 1e-9 * target.max():
        return 1.0
    fitted = regressors @ np.linalg.lstsq(regressors, target)[0]
    return float(chdtrc(regressors.shape[1] - 1, target.size * fitted.var() / target.var()))
