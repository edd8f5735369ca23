"""The Early warning page's answer: which method gives the light, and which sizes the next move."""

import operator
from dataclasses import dataclass, replace

import pandas as pd

from engine.backtest.status import LIGHT_LEVEL, status_light
from engine.compute import Compute
from engine.cvar.model import next_forecast, recent_violations, run
from engine.cvar.result import NextForecast, Result
from engine.cvar.settings import SIGN, Method, Settings, Tail
from engine.progress import Progress


@dataclass(frozen=True)
class Assessment:
    """
    lights: for "upper" and "lower", the light on the last date: "low", "moderate" or "high", or
        None where there are too few forecasts.
    violations: for each tail, how many violations its light counted.
    next_forecast: the period to come in the tail of the settings, by the method `sized_by`.
    result: the whole history of that tail, by the light's method.
    """

    lights: dict[Tail, str | None]
    violations: dict[Tail, int]
    next_forecast: NextForecast
    sized_by: Method
    result: Result
    notes: tuple[str, ...]
    cautions: tuple[str, ...] = ()


def assess(
    prices: pd.Series,
    settings: Settings = Settings(),
    progress: Progress | None = None,
    *,
    compute: Compute | None = None,
) -> Assessment:
    """The light of each tail, and the size of the next move. The arguments are those of `run`.

    With no method chosen, the light comes from the frequency's default method, and the size from
    the filtered one: that follows current volatility, so it sizes well but makes a poor alarm.
    """
    result = run(prices, settings, progress, compute=compute)
    call: Compute = compute or operator.call
    sized_by = settings.method or "filtered"
    coming = result.next_forecast
    if sized_by != result.settings.method:
        coming = call(next_forecast, prices, replace(settings, method=sized_by))

    window = result.settings.status_window
    counted = {
        tail: result.light_violations.iloc[-window:]
        if tail == settings.tail
        else call(recent_violations, prices, replace(result.settings, tail=tail, level=LIGHT_LEVEL))
        for tail in SIGN
    }
    return Assessment(
        lights={tail: _light(hits, window) for tail, hits in counted.items()},
        violations={tail: int(hits.sum()) for tail, hits in counted.items()},
        next_forecast=coming,
        sized_by=sized_by,
        result=result,
        notes=result.notes,
        cautions=result.cautions,
    )


def _light(violations: pd.Series, window: int) -> str | None:
    return str(status_light(violations, window).iloc[-1]) if len(violations) == window else None
