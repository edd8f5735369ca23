"""The Early warning page's answer: which method gives the light, and which sizes the next move."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
import pandas as pd

from engine.backtest.status import light_rule
from engine.compute import Compute, afresh
from engine.cvar.defaults import for_the_light, resolve_for, sizing_method
from engine.cvar.forecasts import Asked, next_forecasts, recent_violations
from engine.cvar.model import run_on
from engine.cvar.result import NextForecast, Result
from engine.cvar.settings import SIGN, Method, Settings
from engine.cvar.turbulence import turbulence
from engine.data.transforms.returns import log_returns
from engine.progress import Progress
from engine.tails import OPPOSITE, Tail


@dataclass(frozen=True)
class Assessment:
    """A market today: its lights, and the size of its next move.

    lights: for "upper" and "lower", the light on the last date: "low", "moderate" or "high", or
        None where there are too few forecasts.
    violations: for each tail, how many violations its light counted.
    next_forecast: the period to come in the tail of the settings, by the method `sized_by`.
    result: the history of that tail, by the light's method.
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

    @property
    def all_clear(self) -> bool:
        """The watched light is low, and no other light, rare move or caution speaks against it."""
        is_current = self.result.last_date <= self.result.prices.index[-1]
        is_low = self.lights[self.result.settings.tail] == "low"
        is_raised = any(light in ("moderate", "high") for light in self.lights.values())
        return bool(is_low and is_current and not (is_raised or self.turbulence or self.cautions))


def assess(
    prices: pd.Series,
    settings: Settings = Settings(),
    progress: Progress | None = None,
    *,
    compute: Compute | None = None,
    last: int | None = None,
) -> Assessment:
    """The light of each tail, and the size of the next move. The arguments are those of `run`.

    With no method chosen, the light comes from the frequency's default method, and the size from
    the filtered one: that follows current volatility, so it sizes well but makes a poor alarm.
    """
    returns = (compute or afresh)(log_returns, prices)
    result = run_on(returns, settings, progress, compute, last)
    asked, window = [(returns, result.settings)], result.settings.status_window
    (coming,) = next_sizes(asked, [result.next_forecast], settings, compute)
    (opposite,) = opposite_violations(asked, compute)
    own = result.light_violations.to_numpy()[-window:]
    counted = {tail: own if tail == settings.tail else opposite for tail in SIGN}
    return Assessment(
        lights={tail: light_of(hits, window) for tail, hits in counted.items()},
        violations={tail: int(hits.sum()) for tail, hits in counted.items()},
        next_forecast=coming,
        sized_by=sizing_method(settings),
        result=result,
        notes=result.notes,
        cautions=result.cautions,
        turbulence=turbulence(returns, window),
    )


def next_sizes(
    asked: Sequence[Asked], own: list[NextForecast], settings: Settings, compute: Compute | None
) -> list[NextForecast]:
    """Each series' next move. `own` are by the light's method, and `settings` are as given."""
    sizing = replace(settings, method=sizing_method(settings))
    if sizing == settings:
        return own
    return next_forecasts([(each, resolve_for(each, sizing)) for each, _ in asked], compute)


def opposite_violations(asked: Sequence[Asked], compute: Compute | None) -> list[np.ndarray]:
    others = [(returns, for_the_light(used, OPPOSITE[used.tail])) for returns, used in asked]
    return recent_violations(others, compute)


def light_of(violations: np.ndarray, window: int) -> str | None:
    """From the last `window` forecasts' violations, or None if there are fewer."""
    if len(violations) < window:
        return None
    return _status(int(np.count_nonzero(violations)), window)


@lru_cache
def _status(violations: int, window: int) -> str:
    return str(light_rule(window).status(np.array(violations)))
