"""Schwartz and Smith's two-factor model, used for risk as in Guo (2017)."""

from dataclasses import replace

import pandas as pd

from engine.compute import Compute, afresh
from engine.curve.backtest import backtest_notes, coverage_table, exceedance_table
from engine.curve.fitting import fit_panel
from engine.curve.least_squares import LeastSquares
from engine.curve.panel import read_panel
from engine.curve.pricing import PARAMETERS
from engine.curve.result import Fit, Outlook, Result
from engine.curve.rolling import rolling_forecasts
from engine.curve.settings import Settings
from engine.curve.shocks import History, first_forecast, shock_history
from engine.progress import Progress, portion, report


def run(
    data: pd.DataFrame,
    settings: Settings = Settings(),
    progress: Progress | None = None,
    *,
    compute: Compute | None = None,
) -> Result:
    """Fit Schwartz and Smith's two factors to a futures curve, and backtest its risk.

    data: a row a quote, with the columns `date`, `contract`, `expiry` and `price`.
    settings: a `Settings`; by default they follow the data.
    progress: called with the share done and a few words.
    compute: a cache, called as `compute(function, *arguments)`. The whole-sample fit goes through
        it, so that other windows and horizons reuse it.

    Returns a `Result` with the `params`, the `factors` by date, and the `backtest`.

    >>> from engine import curve, data
    >>> quotes = data.read_curve("sample_data/simulated_crude_curve.csv").frame
    >>> bool(curve.run(quotes).rmse < 0.02)  # of the log prices
    True
    """
    if compute:
        whole = compute(_fit, data, _of_fit(settings))
        return compute(_backtest, whole, compute(_first_window, whole, settings), settings)
    whole = fit(data, _of_fit(settings), portion(progress, 0, 0.4))
    start = _first_window(whole, settings, portion(progress, 0.4, 0.5))
    return _backtest(whole, start, settings, portion(progress, 0.5, 1))


def outlook(
    data: pd.DataFrame,
    settings: Settings = Settings(),
    progress: Progress | None = None,
    *,
    compute: Compute | None = None,
) -> Outlook:
    """All of `run` that `position_risk` needs, without the backtest."""
    compute = compute or afresh
    whole = compute(_fit, data, _of_fit(settings), progress=portion(progress, 0, 0.7))
    _, history = compute(_first_window, whole, settings, progress=portion(progress, 0.7, 1))
    return Outlook(**vars(whole), history=history, settings=settings)


def _of_fit(settings: Settings) -> Settings:
    return Settings(estimator=settings.estimator, season=settings.season)


def _first_window(
    whole: Fit, settings: Settings, progress: Progress | None = None, compute: Compute = afresh
) -> tuple[Fit, History]:
    """Its fit, and every past move as its κ splits them."""
    panel, window, horizon = whole.panel, settings.window, settings.horizon
    first = first_forecast(panel, window, horizon)
    early = fit_panel(panel.head(first + 1), settings.estimator, settings.season, progress, compute)
    return early, shock_history(panel, early.params["kappa"], window, horizon, first)


def _backtest(
    whole: Fit, start: tuple[Fit, History], settings: Settings, progress: Progress | None = None
) -> Result:
    panel, (early, history) = whole.panel, start
    forecasts = rolling_forecasts(panel, history, portion(progress, 0, 0.9))
    report(progress, 0.9, "Testing the forecasts")
    comparison = exceedance_table(forecasts, settings.horizon)
    chosen = comparison[comparison["method"] == settings.shocks]
    notes = whole.notes + backtest_notes(panel, history, forecasts)
    result = Result(
        **vars(replace(whole, notes=notes)),
        backtest=chosen.drop(columns="method").reset_index(drop=True),
        comparison=comparison,
        coverage=coverage_table(forecasts),
        forecasts=forecasts,
        rolling_params=_rolling_params(whole, early, settings),
        history=history,
        settings=replace(settings, season=whole.season is not None),
    )
    report(progress, 1, "Done")
    return result


def fit(
    data: pd.DataFrame, settings: Settings = Settings(), progress: Progress | None = None
) -> Fit:
    """The whole-sample fit alone, which needs no full window. `data` is as for `run`."""
    return _fit(data, settings, progress)


def _fit(
    data: pd.DataFrame,
    settings: Settings,
    progress: Progress | None = None,
    compute: Compute = afresh,
) -> Fit:
    """Another estimator or season repeats neither the reading nor the first search for κ."""
    panel, notes = compute(read_panel, data)
    whole = fit_panel(panel, settings.estimator, settings.season, progress, compute)
    return replace(whole, notes=notes + whole.notes)


def _rolling_params(whole: Fit, early: Fit, settings: Settings) -> pd.DataFrame:
    """A daily maximum likelihood would take hours, so least squares stands in for it."""
    estimator = "transition" if settings.estimator == "transition" else "least_squares"
    problem = LeastSquares(whole.panel, estimator, season=early.season is not None)
    kappa = early.params["kappa"]
    dates = whole.factors.index[settings.window - 1 :]
    params = pd.DataFrame(problem.rolling(kappa, settings.window), dates, list(PARAMETERS[1:]))
    params.insert(0, "kappa", kappa)
    return params
