"""The paper's Tables 1 and 4 and its Figures 1 and 3."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import chdtrc, ndtri

from engine.data.calendar.frequency import PERIODS_PER_YEAR
from engine.structural.result import Result


@dataclass(frozen=True)
class Diagnostics:
    """All from the one-step errors, leaving out the start and the dates of interventions."""

    fit: pd.Series
    tests: pd.DataFrame  # rows normality and ljung_box
    correlations: pd.DataFrame  # acf and pacf by lag
    quantiles: pd.DataFrame  # normal and residual, for a QQ plot

    @property
    def passed(self) -> pd.Series:
        """For each of `tests`, whether the residuals pass at 5%."""
        return self.tests["p_value"] >= 0.05


def trend_lines(result: Result) -> pd.DataFrame:
    """Polynomials in time, fitted by least squares to the (log) price, in the price's own unit.

    By date, with the columns `linear`, `quadratic` and `cubic`.
    """
    values = result.values.to_numpy()
    time, known = np.arange(len(values)), np.isfinite(values)
    lines = pd.DataFrame(index=result.prices.index)
    for degree, name in enumerate(("linear", "quadratic", "cubic"), start=1):
        lines[name] = np.polynomial.Polynomial.fit(time[known], values[known], degree)(time)
    return np.exp(lines) if result.settings.logs else lines


def diagnose(result: Result) -> Diagnostics:
    """How well a result fits, and whether its residuals are normal and free of pattern."""
    from statsmodels.stats.stattools import jarque_bera
    from statsmodels.tsa.stattools import acf, levinson_durbin

    residuals = result.residuals.dropna()
    size = len(residuals)
    # Harvey's rule: one degree of freedom for each parameter but the scale.
    fitted = len(result.variances) - 1 + (2 if result.cycle else 0)
    wanted = max(2 * PERIODS_PER_YEAR[result.frequency], 10)
    lags = np.arange(1, min(wanted, max(size // 4, fitted + 1), size - 1) + 1)
    # Gaps stay in place, so that a lag is always the same length of time.
    correlations = acf(result.residuals.to_numpy(), nlags=lags[-1], missing="conservative")
    partial = levinson_durbin(correlations, nlags=lags[-1], isacov=True)[2]
    ljung_box = size * (size + 2) * np.sum(correlations[1:] ** 2 / (size - lags))
    freedom = max(len(lags) - fitted, 1)
    normality, normality_p, _, _ = jarque_bera(residuals)
    tests = pd.DataFrame(
        [(normality, 2, normality_p), (ljung_box, freedom, chdtrc(freedom, ljung_box))],
        index=["normality", "ljung_box"],
        columns=["statistic", "degrees_of_freedom", "p_value"],
    )
    quantiles = {"normal": ndtri((np.arange(size) + 0.5) / size), "residual": np.sort(residuals)}
    return Diagnostics(
        _fit_statistics(result, fitted + 1),
        tests,
        pd.DataFrame({"acf": correlations[1:], "pacf": partial[1:]}, pd.Index(lags, name="lag")),
        pd.DataFrame(quantiles),
    )


def _fit_statistics(result: Result, parameters: int) -> pd.Series:
    """Percentage errors are on the price, since those on its log would depend on the unit."""
    errors = (result.values - result.predictions).dropna()
    values = result.values[errors.index]
    walk_errors = (result.values - result.values.ffill().shift())[errors.index]
    shares = np.expm1(-errors) if result.settings.logs else errors / values.where(values > 0)
    size, squared = len(errors), (errors**2).mean()
    unexplained = squared / (values.var(ddof=0) or np.nan)
    spare = size - parameters - len(result.interventions)
    return pd.Series(
        {
            "mse": squared,
            "rmse": np.sqrt(squared),
            "mape": shares.abs().mean(),
            "max_percentage_error": shares.abs().max(),
            "r_squared": 1 - unexplained,
            "adjusted_r_squared": 1 - unexplained * (size - 1) / spare if spare > 0 else np.nan,
            "r_squared_random_walk": 1 - squared / ((walk_errors**2).mean() or np.nan),
        }
    )
