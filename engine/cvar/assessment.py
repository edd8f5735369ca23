"""The Early warning page's answer: which method gives the light, and which sizes the next move."""

from dataclasses import dataclass, replace

import pandas as pd

from engine.backtest.status import LIGHT_LEVEL, light_rule
from engine.compute import Compute
from engine.cvar.model import next_forecast_on, recent_violations, run_on
from engine.cvar.result import NextForecast, Result
from engine.cvar.settings import SIGN, Method, Settings, Tail
from engine.cvar.turbulence import turbulence
from engine.data.returns import log_returns
from engine.progress import Progress


@dataclass(frozen=True)
class Assessment:
    """
    lights: for "upper" and "lower", the light on the last date: "low", "moderate" or "high", or
        None where there are too few forecasts.
    violations: for each tail, how many violations its light counted.
    next_forecast: the period to come in the tail of the settings, by the method `sized_by`.
    result: the whole history of that tail, by the light's method.
    turbulence: the yearly volatility over the status window, where that is in the top twentieth of
        the series' history and half above its usual. A low light is then no all-clear.
    """

    lights: dict[Tail, str | None]
    violations: dict[Tail, int]
    next_forecast: NextForecast
    sized_by: Method
    result: Result
    notes: tuple[str, ...]
    cautions: tuple[str, ...] = ()
    turbulence: float | None = None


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
    returns = log_returns(prices)
    result = run_on(returns, settings, progress, compute)
    sized_by = settings.method or "filtered"
    coming = result.next_forecast
    if sized_by != result.settings.method:
        coming = next_forecast_on(returns, replace(settings, method=sized_by), compute)

    window = result.settings.status_window
    counted = {
        tail: result.light_violations.iloc[-window:]
        if tail == settings.tail
        else recent_violations(
            returns, replace(result.settings, tail=tail, level=LIGHT_LEVEL), compute
        )
        for tail in SIGN
    }
    return Assessment(
        lights={tail: _light(hits, window) for tail, hits in counted.items()},
        violations={tail: int(hits.to_numpy().sum()) for tail, hits in counted.items()},
        next_forecast=coming,
        sized_by=sized_by,
        result=result,
        notes=result.notes,
        cautions=result.cautions,
        turbulence=turbulence(returns, window),
    )


def _light(violations: pd.Series, window: int) -> str | None:
    if len(violations) < window:
        return None
    return str(light_rule(window).status(violations.to_numpy().sum()))
