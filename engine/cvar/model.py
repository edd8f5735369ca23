"""r(t) = m(r(t−1)) + √h(r(t−1)) ε(t): the first stage finds m and h, the second the tail of ε."""

from dataclasses import replace

import numpy as np
import pandas as pd

from engine.backtest.status import LIGHT_LEVEL, status_light
from engine.compute import Compute
from engine.cvar.defaults import ResolvedSettings, resolve_for, stage_kind, tail_size
from engine.cvar.empirical import TIE, historical_simulation
from engine.cvar.filtered import REFIT_EVERY
from engine.cvar.notes import run_notes, season_cautions
from engine.cvar.prediction import Predictions, not_below, predict
from engine.cvar.result import NextForecast, Result
from engine.cvar.settings import SIGN, Settings, Tail
from engine.cvar.stage import Stage, kept_stage, streamed_stage, upward_returns
from engine.data.frequency import PERIODS_PER_YEAR
from engine.data.returns import Returns, log_returns
from engine.errors import InputError
from engine.progress import Progress

# A kept stage reaches back to the first of these that is enough, so a new status window finds it.
_KEPT_FORECASTS = (120, 500)


def run(
    prices: pd.Series,
    settings: Settings = Settings(),
    progress: Progress | None = None,
    *,
    compute: Compute | None = None,
) -> Result:
    """Forecast each return's value at risk from the window before it, and read the light.

    prices: a Series of prices by date. One method serves throughout; `assess` gives the page's
        answer, which may draw on two.
    compute: a cache, called as `compute(function, *arguments)`. The slow first stage goes through
        it, so that a new level or tail share reuses that.
    """
    return run_on(log_returns(prices), settings, progress, compute)


def run_on(
    returns: Returns, settings: Settings, progress: Progress | None, compute: Compute | None
) -> Result:
    settings = resolve_for(returns, settings)
    kind = stage_kind(settings.method)
    if compute:
        stage = compute(kept_stage, returns, kind, settings.window, settings.tail)
        return compute(forecast, stage, settings)
    stage = streamed_stage(returns, kind, settings.window, settings.tail, progress)
    return forecast(stage, settings)


def forecast(stage: Stage, settings: Settings) -> Result:
    """The quick half of `run`: the tail, the violations and the light."""
    settings = _resolve_on(stage, settings)
    shown, light = _shown_and_light(stage, settings)
    returns = upward_returns(stage.returns, stage.tail)
    realized = stage.returns.series.iloc[stage.window + 1 :]
    mean, sd, var, es = _signed(shown.values[:-1], stage.tail).T
    historical = historical_simulation(returns, stage.window, settings.level)[:-1]
    counted = _violations(stage, light)
    passed = counted if shown is light else _violations(stage, shown)
    forecasts = pd.DataFrame(
        {
            "return": realized.to_numpy(),
            "mean": mean,
            "sd": sd,
            "var": var,
            "es": es,
            "violation": passed.to_numpy(),
            "status": status_light(counted, settings.status_window).array,
            "fallback": shown.fallback[:-1],
            "historical": SIGN[stage.tail] * historical[:, 0] + 0.0,
            "historical_es": SIGN[stage.tail] * historical[:, 1] + 0.0,
        },
        index=realized.index,
    )
    return Result(
        forecasts=forecasts,
        next_forecast=_last(shown, stage.tail),
        light_violations=counted,
        settings=settings,
        tail_share=tail_size(settings) / settings.window,
        frequency=stage.returns.frequency,
        prices=stage.returns.prices,
        notes=stage.returns.notes + run_notes(forecasts, settings, stage.returns.frequency),
        cautions=stage.returns.cautions + season_cautions(counted, stage.returns),
        last_price=stage.returns.last_price,
        last_date=stage.returns.last_date,
        next_date=_next_date(stage.returns),
    )


def next_forecast(prices: pd.Series, settings: Settings = Settings()) -> NextForecast:
    """`run(prices, settings).next_forecast`, fitting nothing before the last refit."""
    return next_forecast_on(log_returns(prices), settings, None)


def next_forecast_on(returns: Returns, settings: Settings, compute: Compute | None) -> NextForecast:
    settings = resolve_for(returns, settings)
    stage = _recent_stage(returns, settings, 0, compute)
    return _last(_shown_and_light(stage, settings)[0], settings.tail)


def recent_violations(
    returns: Returns, settings: ResolvedSettings, compute: Compute | None
) -> pd.Series:
    """The end of `run(prices, settings).light_violations`: as many as the light counts."""
    enough = (kept for kept in _KEPT_FORECASTS if compute and kept >= settings.status_window)
    reach = next(enough, settings.status_window)
    stage = _recent_stage(returns, settings, reach, compute)
    (light,) = predict(stage, [replace(settings, level=LIGHT_LEVEL)])
    return _violations(stage, light).iloc[-settings.status_window :]


def _recent_stage(
    returns: Returns, settings: ResolvedSettings, forecasts: int, compute: Compute | None
) -> Stage:
    """It starts at the refit that serves the last `forecasts` returns."""
    first = max(len(returns.series) - settings.window - 1 - forecasts, 0)
    recent = replace(returns, series=returns.series.iloc[first - first % REFIT_EVERY :])
    arguments = recent, stage_kind(settings.method), settings.window, settings.tail
    return compute(kept_stage, *arguments) if compute else streamed_stage(*arguments)


def _next_date(returns: Returns) -> pd.Timestamp:
    last = returns.prices.index[-1]
    if returns.frequency == "daily":
        return returns.calendar.days_after(last, 1)
    if returns.frequency == "weekly":
        return last + pd.Timedelta(days=7)
    return last + pd.DateOffset(months=12 // PERIODS_PER_YEAR[returns.frequency])


def _violations(stage: Stage, predictions: Predictions) -> pd.Series:
    first = stage.window + 1
    beyond = upward_returns(stage.returns, stage.tail)[first:] > predictions.var[:-1] + TIE
    return pd.Series(beyond, stage.returns.series.index[first:], name="violation")


def _resolve_on(stage: Stage, settings: Settings) -> ResolvedSettings:
    resolved = resolve_for(stage.returns, replace(settings, window=settings.window or stage.window))
    needed = (stage_kind(resolved.method), resolved.window, resolved.tail)
    if needed != (stage.kind, stage.window, stage.tail):
        raise InputError(
            f"This is a {stage.kind} first stage for a window of {stage.window:,} and the "
            f"{stage.tail} tail, which these settings do not match. Fit one that does."
        )
    return resolved


def _shown_and_light(stage: Stage, settings: ResolvedSettings) -> tuple[Predictions, Predictions]:
    if settings.level == LIGHT_LEVEL:
        (shown,) = predict(stage, [settings])
        return shown, shown
    shown, light = predict(stage, [settings, replace(settings, level=LIGHT_LEVEL)])
    return not_below(shown, light) if settings.level > LIGHT_LEVEL else shown, light


def _signed(values: np.ndarray, tail: Tail) -> np.ndarray:
    """Mean, sd, var and es as returns again. Adding zero turns −0.0 into 0.0."""
    return values * [SIGN[tail], 1.0, SIGN[tail], SIGN[tail]] + 0.0


def _last(predictions: Predictions, tail: Tail) -> NextForecast:
    mean, sd, var, es = _signed(predictions.values[-1], tail).tolist()
    return NextForecast(mean, sd, var, es, str(predictions.fallback[-1]))
