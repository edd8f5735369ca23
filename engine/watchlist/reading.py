"""Some series' volatility lights and next thresholds, by the rules of `cvar.assess`."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine import cvar
from engine.backtest.status import excess_p_value, status_light
from engine.compute import Compute
from engine.cvar.inner import (
    STICKY,
    Asked,
    Forecasts,
    all_forecasts,
    light_of,
    next_sizes,
    no_light_note,
    opposite_violations,
    recent_violations,
    resolve_for,
    turbulence,
)
from engine.data.calendar.frequency import DAYS_PER_YEAR, steps_in_days
from engine.data.repairs.prices import Repaired
from engine.data.transforms.returns import returns_of
from engine.errors import InputError


@dataclass(frozen=True)
class Light:
    row: dict[str, object]
    statuses: pd.Series | None = None
    notes: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()


def read_latest(
    each: Sequence[Repaired], settings: cvar.Settings, compute: Compute | None = None
) -> list[Light]:
    """Only the forecasts that today's lights count, which are few of a long series'."""
    asked, failed = _asked(each, settings)
    counted = recent_violations(asked, compute), opposite_violations(asked, compute)
    lights = (
        Light(_today((returns, used), own, opposite), None, returns.notes, returns.cautions)
        for (returns, used), own, opposite in zip(asked, *counted, strict=True)
    )
    return [light or next(lights) for light in failed]


def read_with_history(
    each: Sequence[Repaired], settings: cvar.Settings, compute: Compute | None = None
) -> list[Light]:
    asked, failed = _asked(each, settings)
    runs = all_forecasts(asked, compute)
    sizes = next_sizes(asked, [run.next_forecast() for run in runs], settings, compute)
    columns = runs, _statuses(runs), opposite_violations(asked, compute), sizes
    lights = (
        _with_history(run, statuses, opposite, size.var)
        for run, statuses, opposite, size in zip(*columns, strict=True)
    )
    return [light or next(lights) for light in failed]


def _asked(
    series: Iterable[Repaired], settings: cvar.Settings
) -> tuple[list[Asked], list[Light | None]]:
    """Those that the model takes, and for every series its light if it is refused."""
    asked = []
    failed: list[Light | None] = []
    for repaired in series:
        try:
            returns = returns_of(repaired)
            asked.append((returns, resolve_for(returns, settings)))
            failed.append(None)
        except InputError as error:
            failed.append(Light({"problem": str(error)}))
    return asked, failed


def _today(asked: Asked, own: np.ndarray, opposite: np.ndarray) -> dict[str, object]:
    """Today's row of the table, from the violations that each tail's light counts."""
    returns, window, violations = asked[0], asked[1].status_window, int(np.count_nonzero(own))
    status = light_of(own, window)
    if status is None:
        return {"problem": no_light_note(len(own), window)}
    span = steps_in_days(returns.dates[[-window - 1, -1]]).item() / DAYS_PER_YEAR
    return {
        "status": status,
        # Where the forecasts took twice their time, the light is mostly about before a gap.
        "light": status if span <= 2 * window / returns.calendar.per_year else None,
        "status_date": pd.Timestamp(returns.dates[-1]),
        "opposite_status": light_of(opposite, window),
        "violations": violations,
        "status_window": window,
        "p_value": excess_p_value(violations, window),
        "turbulence": turbulence(returns, window),
    }


def _statuses(runs: Sequence[Forecasts]) -> list[tuple[pd.Series, int] | None]:
    """Each run's statuses once its window is full, and the row from which the last has stood."""
    found: list[tuple[pd.Series, int] | None] = [None] * len(runs)
    for window in {run.settings.status_window for run in runs}:
        alike = {i: run for i, run in enumerate(runs) if run.settings.status_window == window}
        hits = [run.violations(run.light) for run in alike.values()]
        # Laid end to end, since only the statuses of a window that is not full count another's.
        every = status_light(pd.Series(np.concatenate([*hits, [False] * window])), window).array
        turns, end = np.flatnonzero(np.append(True, every[1:] != every[:-1])), 0
        for (i, run), own in zip(alike.items(), hits, strict=True):
            start, end = end + window - 1, end + len(own)
            if start < end:
                dates = run.span.returns.index[start - end :]
                since = max(turns[turns.searchsorted(end) - 1] - start, 0)
                found[i] = pd.Series(every[start:end], dates, name="status"), since
    return found


def _with_history(
    run: Forecasts, history: tuple[pd.Series, int] | None, opposite: np.ndarray, size: float
) -> Light:
    returns, counted = run.span.returns, run.violations(run.light)[-run.settings.status_window :]
    row = _today((returns, run.settings), counted, opposite) | {
        "last_move": returns.values[-1],
        "last_threshold": run.signed(-2)[2],
        "last_violation": run.violations(run.shown)[-1],
        "next_threshold": size,
        "frequency": returns.frequency,
        "sticky": run.shown.fallback[-1] == STICKY,
    }
    if history is None:
        return Light(row, None, run.notes(), run.cautions())
    statuses, since = history
    row["since"] = pd.Timestamp(statuses.index.values[since])
    return Light(row, statuses, run.notes(), run.cautions())
