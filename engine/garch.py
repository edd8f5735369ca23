"""GARCH(1,1), fitted by arch and then applied to newer returns without refitting."""

import threading
import warnings
from dataclasses import dataclass

import numpy as np
from scipy.signal import lfilter

_DECIMALS = 9
_NO_VARIATION = 1e-8
# Warning filters are global, and catch_warnings is not safe across threads.
_FILTERS = threading.Lock()


@dataclass(frozen=True)
class Garch:
    """Parameters in the units of the returns that were fitted."""

    intercept: float
    autoregression: float
    constant: float
    clustering: float
    persistence: float
    first_variance: float
    converged: bool


def varies(returns: np.ndarray) -> bool:
    return bool(np.std(returns) >= _NO_VARIATION)


def fit_garch(returns: np.ndarray, autoregressive: bool = False) -> Garch:
    """Fit returns that vary, with a constant or an AR(1) mean."""
    from arch import arch_model  # takes a second to import, and not every page needs it

    # On a flat likelihood the optimiser magnifies the last digit, which the price's unit moves.
    returns = np.round(returns, _DECIMALS)
    # arch reports success with wrong parameters on decimal returns, so standardise first.
    scale = float(np.std(returns))
    model = arch_model(returns / scale, mean="ar", lags=int(autoregressive), rescale=False)
    with _FILTERS, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # the outcome is reported in `converged`
        fit = model.fit(disp="off", show_warning=False)
    *mean, constant, clustering, persistence = (float(value) for value in fit.params)
    return Garch(
        intercept=mean[0] * scale,
        autoregression=mean[1] if autoregressive else 0.0,
        constant=constant * scale**2,
        clustering=clustering,
        persistence=persistence,
        first_variance=float(fit.conditional_volatility[int(autoregressive)] * scale) ** 2,
        converged=fit.convergence_flag == 0,
    )


def filter_garch(model: Garch, returns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The mean and variance of the return that follows each of `returns`.

    Element t uses returns up to t only, so the last one is the next period's forecast.
    """
    mean = model.intercept + model.autoregression * returns
    shocks = returns - np.concatenate([[model.intercept], mean[:-1]])
    variance, _ = lfilter(
        [1.0],
        [1.0, -model.persistence],
        model.constant + model.clustering * shocks**2,
        zi=[model.persistence * model.first_variance],
    )
    return mean, variance
