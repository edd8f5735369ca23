"""The structural time series model: price = trend + season + cycle + interventions + noise."""

from dataclasses import replace

import pandas as pd

from engine.compute import Compute, afresh
from engine.progress import Progress, portion, report
from engine.structural import parts
from engine.structural.estimation import Fit
from engine.structural.evidence import read_cycle, read_season
from engine.structural.fitting import first_fit, fit_sample, serves_range
from engine.structural.holdout import holdout_test
from engine.structural.interventions import (
    KINDS,
    effects_table,
    most_detected,
    shock_statistics,
    strongest,
)
from engine.structural.parameters import parameter_tables
from engine.structural.prediction import one_step_errors
from engine.structural.result import Result
from engine.structural.series import Sample, prepare
from engine.structural.settings import Settings
from engine.structural.smoothing import smooth


def run(
    data: pd.Series,
    settings: Settings = Settings(),
    progress: Progress | None = None,
    *,
    deflator: pd.Series | None = None,
    compute: Compute | None = None,
) -> Result:
    """Decompose and forecast prices.

    data: a Series of prices by date, which are averaged to the settings' frequency.
    settings: a `Settings`; by default they follow the data.
    progress: called with the share done and a few words.
    deflator: a price index by date, for real prices.
    compute: a cache, called as `compute(function, *arguments)`. With it, a new range for the
        cycle that leaves its length as it was repeats no search. One that lends itself to a
        function which takes `compute` also keeps the first fit and each step of detection.

    Returns a `Result` with the `components`, the `interventions` and the `forecast`.

    >>> from engine import data, structural
    >>> prices = data.read_prices("sample_data/simulated_known_parts.csv").series
    >>> round(structural.run(prices).cycle_period / 12)  # years
    4
    """
    sample, notes = _prepared(data, settings, deflator, compute or afresh)
    split = 0.55 if settings.holdout else 1

    def decomposed(years: tuple[float, float], start: float, end: float) -> tuple[Result, Fit]:
        own = replace(settings, holdout=0, cycle_years=years)
        if compute:
            return compute(_decompose, sample, own)
        return _decompose(sample, own, portion(progress, start * split, end * split))

    usual = Settings.cycle_years
    has_own_range = settings.cycle and settings.cycle_years != usual
    result, fit = decomposed(usual, 0, 0.5 if has_own_range else 1)
    if has_own_range and not serves_range(fit, sample, settings):
        result, _ = decomposed(settings.cycle_years, 0.5, 1)
    holdout, holdout_notes = holdout_test(sample, settings, portion(progress, split, 1))
    report(progress, 1, "Done")
    return replace(
        result,
        holdout=holdout,
        settings=replace(
            result.settings, holdout=settings.holdout, cycle_years=settings.cycle_years
        ),
        notes=notes + result.notes + holdout_notes,
    )


def sharpest_move(
    data: pd.Series,
    settings: Settings = Settings(),
    *,
    deflator: pd.Series | None = None,
    compute: Compute | None = None,
) -> tuple[pd.Timestamp, float] | None:
    """The date and t-statistic with which `run` starts its search for breaks and outliers.

    None where the prices have a caution, or the fit did not converge.
    """
    compute = compute or afresh
    sample, _ = _prepared(data, settings, deflator, compute)
    fit, _ = first_fit(sample, replace(settings, cycle_years=Settings.cycle_years), None, compute)
    if sample.cautions or not fit.converged:
        return None
    statistic, move = compute(strongest, fit)
    return sample.dates()[move.position], statistic


def _prepared(
    data: pd.Series, settings: Settings, deflator: pd.Series | None, compute: Compute
) -> tuple[Sample, tuple[str, ...]]:
    shape = Settings(logs=settings.logs, frequency=settings.frequency)
    return compute(prepare, data, shape, deflator)


def _decompose(
    sample: Sample, settings: Settings, progress: Progress | None = None, compute: Compute = afresh
) -> tuple[Result, Fit]:
    horizon = settings.horizon or sample.usual_horizon
    fitted = fit_sample(sample, settings, portion(progress, 0, 0.7), compute)
    report(progress, 0.7, "Smoothing the trend, season and cycle")
    fit, form, dates = fitted.final, fitted.final.likelihood.form, sample.dates()
    smoothed = smooth(fit, horizon)
    components, slope, std_errors = parts.components(fit, smoothed, sample)
    errors, residuals = one_step_errors(fit.likelihood, fit.parameters)
    variances, cycle_parameters = parameter_tables(fit)
    report(progress, 0.75, "Testing the cycle and the season")
    cycle = read_cycle(fit, smoothed, sample, compute)

    result = Result(
        prices=sample.prices.set_axis(dates),
        frequency=sample.frequency,
        components=components,
        slope=slope,
        std_errors=std_errors,
        cycle_period=fit.cycle_period,
        damping=fit.damping,
        cycle=cycle,
        season=read_season(fit, smoothed, sample),
        loglik=fit.loglik,
        converged=fit.converged,
        interventions=effects_table(fit, sample, len(fitted.first.likelihood.interventions)),
        shock_statistics=pd.DataFrame(shock_statistics(fitted.first), dates, list(KINDS)),
        variances=variances,
        cycle_parameters=cycle_parameters,
        final_state=parts.final_state(fit, smoothed, sample),
        predictions=pd.Series(sample.values - errors, dates),
        residuals=pd.Series(residuals, dates),
        forecast=parts.forecast(fit, smoothed, sample),
        holdout=None,
        settings=replace(
            settings,
            season=form.season,
            cycle=cycle is not None,
            frequency=sample.frequency,
            most_detected=most_detected(sample, settings),
            horizon=horizon,
        ),
        notes=fitted.notes,
        cautions=sample.cautions,
    )
    return result, fit
