"""GARCH(1,1) with a linear trend in the variance, for one series of prices."""

from dataclasses import replace

import numpy as np
import pandas as pd

from engine.compute import Compute, afresh
from engine.data.repairs.artefacts import BACK_ADJUSTED
from engine.garch_trend.autoregression import check_white_noise, filter_returns
from engine.garch_trend.bootstrap import bootstrap_trend
from engine.garch_trend.comparison import compare
from engine.garch_trend.expected import Change, expected_path, measured_change, projection_length
from engine.garch_trend.fit import fit_variance
from engine.garch_trend.likelihood import MODEL_NAMES
from engine.garch_trend.preparation import modelled_returns
from engine.garch_trend.result import Result
from engine.garch_trend.robustness import later_starts, one_off_shift
from engine.garch_trend.settings import Settings
from engine.garch_trend.verdict import (
    classify,
    decide,
    direction_of,
    doubts,
    fit_notes,
    require_converged,
)
from engine.notes import as_note
from engine.progress import Progress, portion, report


def run(
    data: pd.Series,
    settings: Settings = Settings(),
    progress: Progress | None = None,
    *,
    deflator: pd.Series | None = None,
    compute: Compute | None = None,
) -> Result:
    """Test prices for a trend in volatility.

    data: a Series of prices by date.
    settings: a `Settings`; by default they follow the data.
    progress: called with the share done and a few words.
    deflator: a price index by date, to divide them by.
    compute: a cache. With it, a setting that leaves the bootstrap as it was does not repeat it.

    Returns a `Result` with the `verdict`, its `trend_p_value` and the fitted `params`.

    >>> from engine import data, garch_trend
    >>> file = "sample_data/world_bank_monthly.csv"
    >>> coffee = data.read_prices(file, "Arabica coffee (World Bank)").series
    >>> result = garch_trend.run(coffee, garch_trend.Settings(bootstrap=19))
    >>> list(result.params)
    ['estimate', 'std_error', 'p_value']
    """
    compute = compute or afresh
    returns, sticky = modelled_returns(data, deflator)
    residuals, order = filter_returns(returns.series, settings.ar_order)
    values, frequency = residuals.to_numpy(), returns.frequency
    per_year = returns.calendar.per_year

    report(progress, 0.0, "Fitting the variance models")
    fits = {name: fit_variance(values, name, True, settings.bauer_window) for name in MODEL_NAMES}
    garch, trend = require_converged(fits["garch"]), require_converged(fits["trend"])
    shown = trend
    if not settings.constrained:
        shown = require_converged(fit_variance(values, constrained=False), constrained=False)

    simulation = values, garch, trend, settings.bootstrap, settings.seed
    test = compute(bootstrap_trend, *simulation, progress=portion(progress, 0.05, 0.5))
    verdict = decide(direction_of(trend), test.p_value, settings.significance)
    if any(as_note(each).kind == BACK_ADJUSTED for each in returns.cautions):
        verdict = "not tested"  # the adjustment alone makes volatility fall
    ahead = projection_length(settings.projection, len(values), per_year)
    path = expected_path(shown, residuals, frequency, returns.calendar, ahead)
    measured = measured_change(residuals, per_year)
    is_found = verdict in ("rising", "falling")
    later = portion(progress, 0.5, 0.95)
    starts = later_starts(residuals, settings, later, compute) if is_found else ()
    shift = compute(one_off_shift, residuals, trend) if is_found else None

    result = Result(
        params=shown.params,
        loglik=shown.loglik,
        bounds=shown.bounds,
        test=test,
        direction=direction_of(trend),
        verdict=verdict,
        behaviour=classify(shown.params, verdict),
        change=path.change or measured,
        measured_change=measured,
        volatility=residuals.to_frame().assign(
            conditional=np.sqrt(shown.variance * per_year), expected=path.fitted
        ),
        projection=path.projected,
        comparison=compare(fits.values(), values),
        white_noise=check_white_noise(residuals, order),
        frequency=frequency,
        settings=replace(settings, ar_order=order, projection=ahead),
        doubts=doubts(trend, verdict, measured, residuals, sticky, starts, shift),
        notes=returns.notes,
        cautions=returns.cautions,
        periods_per_year=per_year,
        starts=starts,
        shift=shift,
    )
    report(progress, 1.0, "Done")
    return replace(result, notes=result.notes + fit_notes(result))


def measure(
    data: pd.Series, settings: Settings = Settings(), *, deflator: pd.Series | None = None
) -> Change:
    """The `measured_change` of `run`, from the same arguments, with no variance model or test."""
    returns, _ = modelled_returns(data, deflator)
    residuals, _ = filter_returns(returns.series, settings.ar_order)
    return measured_change(residuals, returns.calendar.per_year)
