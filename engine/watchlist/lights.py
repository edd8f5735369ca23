"""Each series' volatility light and next threshold."""

from collections.abc import Mapping
from concurrent.futures import Executor, as_completed
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from engine import cvar
from engine.backtest.status import LIGHT_LEVEL, excess_p_value, light_rule
from engine.compute import Compute
from engine.cvar.defaults import resolve_for
from engine.cvar.model import recent_violations
from engine.cvar.notes import no_light_note
from engine.cvar.prediction import STICKY
from engine.cvar.settings import SHORTEST_WINDOW
from engine.cvar.turbulence import turbulence
from engine.data.returns import log_returns
from engine.errors import InputError
from engine.phrases import count
from engine.progress import Progress, report


@dataclass(frozen=True)
class Light:
    row: dict[str, object]
    statuses: pd.Series | None = None
    notes: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()


def read_lights(
    series: Mapping[str, pd.Series],
    settings: cvar.Settings,
    progress: Progress | None,
    executor: Executor,
    compute: Compute | None,
    history: bool,
) -> dict[str, Light]:
    reader = _read if history else _read_latest
    read = partial(compute, reader) if compute else reader
    if not history:  # a light is the same at every level, so a cache can serve them all
        settings = replace(settings, level=LIGHT_LEVEL)
    # Most of a country's series are far too short, and are spared the model's own checks.
    lights = {name: _too_short(prices) for name, prices in series.items() if _is_short(prices)}
    futures = {
        name: executor.submit(read, prices, settings)
        for name, prices in series.items()
        if name not in lights
    }
    try:
        for done, _ in enumerate(as_completed(futures.values()), start=len(lights) + 1):
            report(progress, done / len(series), f"Checked {done:,} of {len(series):,} series")
    finally:  # a page that is left mid-run interrupts `progress`, and must not wait for the rest
        for future in futures.values():
            future.cancel()
    return {name: lights.get(name) or futures[name].result() for name in series}


def _is_short(prices: pd.Series) -> bool:
    return isinstance(prices, pd.Series) and len(prices) < SHORTEST_WINDOW // 2


def _too_short(prices: pd.Series) -> Light:
    return Light(
        {"problem": f"The series is too short for a light: it holds {count(len(prices), 'price')}."}
    )


def _read_latest(
    prices: pd.Series, settings: cvar.Settings, compute: Compute | None = None
) -> Light:
    """Only the forecasts that today's lights count, which are few of a long series'."""
    try:
        returns = log_returns(prices)
        used = resolve_for(returns, settings)
        upper, lower = (
            recent_violations(returns, replace(used, tail=tail, level=LIGHT_LEVEL), compute)
            for tail in ("upper", "lower")
        )
    except InputError as error:
        return Light({"problem": str(error)})
    own, other = (upper, lower) if settings.tail == "upper" else (lower, upper)
    window = used.status_window
    if len(own) < window:
        return Light(
            {"problem": no_light_note(len(own), window)}, None, returns.notes, returns.cautions
        )
    counts = np.array([own.sum(), other.sum()])
    violations, (status, opposite) = int(counts[0]), light_rule(window).status(counts)
    row = {
        "status": str(status),
        "status_date": returns.prices.index[-1],
        "opposite_status": str(opposite),
        "violations": violations,
        "status_window": window,
        "p_value": excess_p_value(violations, window),
        "turbulence": turbulence(returns, window),
    }
    return Light(row, None, returns.notes, returns.cautions)


def _read(prices: pd.Series, settings: cvar.Settings, compute: Compute | None = None) -> Light:
    try:
        assessed = cvar.assess(prices, settings, compute=compute)
    except InputError as error:
        return Light({"problem": str(error)})
    result = assessed.result
    last, statuses = result.forecasts.iloc[-1], result.forecasts["status"].dropna()
    row = {
        "last_move": last["return"],
        "last_threshold": last["var"],
        "last_violation": last["violation"],
        "next_threshold": assessed.next_forecast.var,
        "frequency": result.frequency,
        "sticky": result.next_forecast.fallback == STICKY,
    }
    window = result.settings.status_window
    if statuses.empty:
        problem = no_light_note(len(result.forecasts), window)
        return Light(row | {"problem": problem}, None, assessed.notes, assessed.cautions)
    lights, violations = statuses.to_numpy(), assessed.violations[settings.tail]
    light = {
        "status": lights[-1],
        "status_date": result.prices.index[-1],
        "opposite_status": assessed.lights["lower" if settings.tail == "upper" else "upper"],
        "since": statuses.index[np.flatnonzero(lights != lights[-1]).max(initial=-1) + 1],
        "violations": violations,
        "status_window": window,
        "p_value": excess_p_value(violations, window),
        "turbulence": assessed.turbulence,
    }
    return Light(row | light, statuses, assessed.notes, assessed.cautions)
