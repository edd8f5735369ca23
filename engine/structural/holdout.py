"""Forecasting the last periods from the ones before, against a random walk."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.backtest import diebold_mariano
from engine.errors import InputError
from engine.notes import Note
from engine.phrases import count
from engine.progress import Progress
from engine.structural.estimation import Fit
from engine.structural.fitting import fit_sample
from engine.structural.form import specify
from engine.structural.interventions import effects_table
from engine.structural.likelihood import Likelihood
from engine.structural.parts import forecast
from engine.structural.prediction import one_step_errors
from engine.structural.series import Sample, prepare
from engine.structural.settings import FEWEST_PRICES, Settings
from engine.structural.smoothing import smooth


@dataclass(frozen=True)
class Holdout:
    """`forecasts` all start from the last training period, and are in the price's own unit.

    `scores` has rows `model` and `random_walk`. Its `rmse` and `one_step_rmse` are in logs (if the
    model is), and `mape` is on the price. The one-step forecasts see each price as it comes, with
    no refit; `one_step_p_value` is Diebold and Mariano's on their squared errors.
    """

    forecasts: pd.DataFrame
    scores: pd.DataFrame
    coverage: float  # of the 95% interval
    one_step_p_value: float
    cycle_period: float
    damping: float
    interventions: pd.DataFrame
    converged: bool

    @property
    def error_ratio(self) -> float:
        """Below one where the model beat the random walk; missing if that made no error."""
        model, walk = self.scores["rmse"]
        return model / walk if walk > 0 else np.nan


def run_holdout(
    prices: pd.Series,
    settings: Settings,
    progress: Progress | None = None,
    *,
    deflator: pd.Series | None = None,
) -> tuple[Holdout | None, tuple[str, ...]]:
    """Test the forecast on the last periods, without the fit to the full sample that `run` makes.

    The arguments are those of `run`; `settings.holdout` is how many periods are hidden. Returns the
    `Holdout`, or None where there is none, and its notes.

    >>> from engine import data, structural
    >>> prices = data.read_prices("sample_data/simulated_known_parts.csv").series
    >>> holdout, notes = structural.run_holdout(prices, structural.Settings(holdout=12))
    >>> len(holdout.forecasts)
    12
    """
    return holdout_test(prepare(prices, settings, deflator)[0], settings, progress)


def holdout_test(
    sample: Sample, settings: Settings, progress: Progress | None = None
) -> tuple[Holdout | None, tuple[str, ...]]:
    """Detection and fitting see the training part only."""
    if not settings.holdout:
        return None, ()
    held = count(settings.holdout, sample.unit)
    size = max(len(sample) - settings.holdout, 0)
    if (known := sample.observed[:size].sum()) < FEWEST_PRICES:
        return None, (
            Note(
                f"There is no holdout test: it needs {FEWEST_PRICES} prices before the last "
                f"{held}, and there are {known}.",
                "no holdout",
                "Shorten the holdout.",
            ),
        )
    training = sample.head(size)
    try:
        fitted = fit_sample(training, settings, progress)
    except InputError as error:
        return None, (f"There is no holdout test. {error}",)
    fit = fitted.final

    forecasts = forecast(fit, smooth(fit, len(sample) - len(training)), training)
    forecasts["random_walk"] = training.prices.iloc[-1]
    forecasts["price"] = sample.prices.to_numpy()[len(training) :]
    forecasts = forecasts.iloc[-settings.holdout :]
    whole = Likelihood(sample.values, fit.likelihood.form, fit.likelihood.interventions)
    values = pd.Series(sample.values)
    one_step = pd.DataFrame(
        {
            "model": one_step_errors(whole, fit.parameters)[0],
            "random_walk": values - values.ffill().shift(),
        }
    )
    one_step = one_step.iloc[size:].dropna()
    actual = forecasts.dropna(subset="price")
    holdout = Holdout(
        forecasts,
        _scores(actual, one_step, sample.logs),
        float(actual.price.between(actual.lower_95, actual.upper_95).mean()),
        diebold_mariano(one_step.model**2, one_step.random_walk**2).p_value,
        fit.cycle_period,
        fit.damping,
        effects_table(fit, training, len(fitted.first.likelihood.interventions)),
        fit.converged,
    )
    return holdout, _notes(fit, sample, training, settings)


def _scores(actual: pd.DataFrame, one_step: pd.DataFrame, logs: bool) -> pd.DataFrame:
    predicted = actual[["forecast", "random_walk"]].rename(columns={"forecast": "model"})
    misses = predicted.sub(actual.price, axis=0)
    errors = np.log(predicted.div(actual.price, axis=0)) if logs else misses
    return pd.DataFrame(
        {
            "rmse": np.sqrt((errors**2).mean()),
            "mape": misses.div(actual.price.where(actual.price > 0), axis=0).abs().mean(),
            "one_step_rmse": np.sqrt((one_step**2).mean()),
        }
    )


def _notes(fit: Fit, sample: Sample, training: Sample, settings: Settings) -> tuple[str, ...]:
    notes = []
    given = (sample.position(date) for date in settings.breaks + settings.outliers)
    if any(len(training) <= position < len(sample) for position in given):
        notes.append("The holdout test is not told of the breaks or outliers given inside it.")
    whole, part = specify(sample, settings)[0], fit.likelihood.form
    differs = {
        "season": whole.season != part.season,
        "cycle": whole.frequencies != part.frequencies,
    }
    if lost := [name for name, is_lost in differs.items() if is_lost]:
        notes.append(
            f"The holdout test's model has no {' or '.join(lost)}: too few prices precede it."
        )
    if not fit.converged:
        notes.append("The holdout test's fit did not converge, and is the best of several starts.")
    return tuple(notes)
