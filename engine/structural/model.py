"""The structural time series model: price = trend + season + cycle + interventions + noise."""

from dataclasses import replace

import pandas as pd

from engine.progress import Progress, portion, report
from engine.structural import parts
from engine.structural.evidence import read_cycle, read_season
from engine.structural.fitting import fit_sample
from engine.structural.holdout import holdout_test
from engine.structural.interventions import KINDS, effects_table, most_detected, shock_statistics
from engine.structural.parameters import parameter_tables
from engine.structural.prediction import one_step_errors
from engine.structural.result import Result
from engine.structural.series import prepare
from engine.structural.settings import Settings
from engine.structural.smoothing import smooth


def run(
    data: pd.Series,
    settings: Settings = Settings(),
    progress: Progress | None = None,
    *,
    deflator: pd.Series | None = None,
) -> Result:
    """Decompose and forecast prices.

    data: a Series of prices by date, which are averaged to the settings' frequency.
    deflator: a price index by date, for real prices.
    """
    sample, notes = prepare(data, settings, deflator)
    horizon = settings.horizon or sample.usual_horizon
    split = 0.45 if settings.holdout else 0.85

    fitted = fit_sample(sample, settings, portion(progress, 0, split))
    holdout, holdout_notes = holdout_test(sample, settings, portion(progress, split, 0.85))
    report(progress, 0.85, "Smoothing the trend, season and cycle")
    fit, form, dates = fitted.final, fitted.final.likelihood.form, sample.dates()
    smoothed = smooth(fit, horizon)
    components, slope, std_errors = parts.components(fit, smoothed, sample)
    errors, residuals = one_step_errors(fit.likelihood, fit.parameters)
    variances, cycle_parameters = parameter_tables(fit)
    cycle = read_cycle(fit, smoothed, sample)
    report(progress, 1, "Done")

    return Result(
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
        holdout=holdout,
        settings=replace(
            settings,
            season=form.season,
            cycle=cycle is not None,
            frequency=sample.frequency,
            most_detected=most_detected(sample, settings),
            horizon=horizon,
        ),
        notes=notes + fitted.notes + holdout_notes,
    )
