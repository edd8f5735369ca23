"""r(t) = m(r(t−1)) + √h(r(t−1)) ε(t): the first stage finds m and h, the second the tail of ε."""

from dataclasses import replace

import numpy as np
import pandas as pd

from engine.backtest.status import LIGHT_LEVEL, status_light
from engine.compute import Compute
from engine.cvar.defaults import ResolvedSettings, resolve_for, stage_kind, tail_size
from engine.cvar.empirical import TIE, historical_simulation
from engine.cvar.filtered import REFIT_EVERY
from engine.cvar.notes import run_notes
from engine.cvar.prediction import Predictions, not_below, predict
from engine.cvar.result import NextForecast, Result
from engine.cvar.settings import SIGN, Settings, Tail
from engine.cvar.stage import Stage, first_stage, streamed_stage, upward_returns
from engine.data.returns import log_returns
from engine.errors import InputError
from engine.progress import Progress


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
    returns = log_returns(prices)
    settings = resolve_for(returns, settings)
    kind = stage_kind(settings.method)
    if compute:
        stage = compute(first_stage, prices, kind, settings.window, settings.tail)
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
    forecasts = pd.DataFrame(
        {
            "return": realized,
            "mean": mean,
            "sd": sd,
            "var": var,
            "es": es,
            "violation": _violations(stage, shown),
            "status": status_light(_violations(stage, light), settings.status_window),
            "fallback": shown.fallback[:-1],
            "historical": SIGN[stage.tail] * historical[:, 0] + 0.0,
            "historical_es": SIGN[stage.tail] * historical[:, 1] + 0.0,
        }
    )
    return Result(
        forecasts=forecasts,
        next_forecast=_last(shown, stage.tail),
        light_violations=_violations(stage, light),
        settings=settings,
        tail_share=tail_size(settings) / settings.window,
        frequency=stage.returns.frequency,
        prices=stage.returns.prices,
        notes=stage.returns.notes + run_notes(forecasts, settings, stage.returns.frequency),
    )


def next_forecast(prices: pd.Series, settings: Settings = Settings()) -> NextForecast:
    """`run(prices, settings).next_forecast`, fitting nothing before the last refit."""
    stage, settings = _recent_stage(prices, settings, forecasts=0)
    return _last(_shown_and_light(stage, settings)[0], settings.tail)


def recent_violations(prices: pd.Series, settings: ResolvedSettings) -> pd.Series:
    """The end of `run(prices, settings).light_violations`: as many as the light counts."""
    stage, settings = _recent_stage(prices, settings, settings.status_window)
    (light,) = predict(stage, [replace(settings, level=LIGHT_LEVEL)])
    return _violations(stage, light).iloc[-settings.status_window :]


def _recent_stage(
    prices: pd.Series, settings: Settings, forecasts: int
) -> tuple[Stage, ResolvedSettings]:
    """It starts at the refit that serves the last `forecasts` returns."""
    returns = log_returns(prices)
    settings = resolve_for(returns, settings)
    first = max(len(returns.series) - settings.window - 1 - forecasts, 0)
    recent = replace(returns, series=returns.series.iloc[first - first % REFIT_EVERY :])
    kind = stage_kind(settings.method)
    return streamed_stage(recent, kind, settings.window, settings.tail), settings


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
