"""The backtest, and today's outlook without it."""

import numpy as np
import pandas as pd

from engine.compute import Compute
from engine.har.climate import Climate, align_climate
from engine.har.evaluation import evaluate
from engine.har.history import History, prepare
from engine.har.quantile_models import Forecasts, har_qr, har_qr_enso
from engine.har.result import MODELS, Outlook, Result
from engine.har.rivals import GarchPath, garch_path, rival_forecasts
from engine.har.settings import Settings
from engine.phrases import count
from engine.progress import Progress, portion, report

_GARCH_SHARE = 0.5


def run(
    data: pd.DataFrame | pd.Series,
    settings: Settings = Settings(),
    progress: Progress | None = None,
    climate: pd.Series | None = None,
    *,
    garch: bool = True,
    compute: Compute | None = None,
) -> Result:
    """Forecast volatility from every past day, refitting daily, and score each model.

    data: daily bars (columns `open, high, low, close`), or a Series of closes.
    settings: a `Settings`; by default they follow the data.
    progress: called with the share done and a few words.
    climate: a monthly index, which adds the model "har_qr_enso".
    garch: False leaves out the GARCH benchmark, which takes half of the time.
    compute: a cache, called as `compute(function, *arguments)`. The GARCH fits go through it, so
        that other horizons and quantiles reuse them, and so do the cleaned bars.

    Returns a `Result` with every past `forecasts`, and each model's `scores` and `verdicts`.

    >>> from engine import data, har
    >>> bars = data.read_bars("sample_data/simulated_cocoa_bars.csv").frame[-1200:]
    >>> result = har.run(bars, har.Settings(horizons=(22,)), garch=False)
    >>> "har_qr" in set(result.scores["model"])
    True
    """
    history = prepare(data, settings, compute)
    enso = None if climate is None else align_climate(climate, history)
    changes, path = history.bars.moves["change"], None
    month = history.bars.calendar.per_month
    if garch and compute:
        path = compute(garch_path, changes, Settings(window=settings.window), month=month)
        return compute(backtest, history, path, enso)
    if garch:
        path = garch_path(changes, settings, portion(progress, 0, _GARCH_SHARE), month)
    return backtest(history, path, enso, portion(progress, _GARCH_SHARE if garch else 0, 1))


def backtest(
    history: History,
    garch: GarchPath | None = None,
    enso: Climate | None = None,
    progress: Progress | None = None,
) -> Result:
    """The second half of `run`. GARCH is the slow benchmark, and can be reused or left out."""
    horizons = history.settings.horizons
    forecasts = {}
    for done, horizon in enumerate(horizons):
        report(progress, done / len(horizons), f"Backtesting {count(horizon, 'day')} ahead")
        windows = history.windows(horizon)
        forecasts[horizon] = (
            har_qr(history, horizon, windows)
            | _with_climate(history, enso, horizon)
            | rival_forecasts(history, garch, horizon, windows)
        )
    scores, verdicts = evaluate(history, forecasts)
    notes = tuple(note for part in (history, enso, garch) if part for note in part.notes)
    notes += _order_notes(forecasts)
    report(progress, 1.0, "Done")
    table = _long_table(history, forecasts)
    return Result(
        table, scores, verdicts, history.settings, notes, history.cautions, history.bars.calendar
    )


def outlook(
    data: pd.DataFrame | pd.Series,
    settings: Settings = Settings(),
    climate: pd.Series | None = None,
    *,
    compute: Compute | None = None,
) -> Outlook:
    """The HAR-QR forecasts that `run` makes on the last date, from the same arguments."""
    history = prepare(data, settings, compute)
    enso = None if climate is None else align_climate(climate, history)
    forecasts = {
        horizon: har_qr(history, horizon, history.windows(horizon).last())
        | _with_climate(history, enso, horizon, today_only=True)
        for horizon in history.settings.horizons
    }
    return Outlook(
        date=history.dates[-1],
        price=float(history.bars.closes.iloc[-1]),
        forecasts=_long_table(history, forecasts).drop(columns=["date", "realized"]),
        settings=history.settings,
        notes=history.notes + (enso.notes if enso else ()) + _order_notes(forecasts),
        cautions=history.cautions,
        calendar=history.bars.calendar,
        last_date=history.bars.returns.last_date,
        last_price=history.bars.returns.last_price,
    )


def _with_climate(
    history: History, enso: Climate | None, horizon: int, today_only: bool = False
) -> dict[str, Forecasts]:
    if enso is None or (today_only and np.isnan(enso.known[-1])):
        return {}
    windows = enso.windows(history, horizon)
    if not windows.origins.size:
        return {}
    windows = windows.last() if today_only else windows
    return {"har_qr_enso": har_qr_enso(history, enso.known, horizon, windows)}


def _long_table(history: History, forecasts: dict[int, dict[str, Forecasts]]) -> pd.DataFrame:
    quantiles = np.array(history.settings.quantiles)
    names = [name for name in MODELS if any(name in models for models in forecasts.values())]
    blocks = [(h, name, found) for h, models in forecasts.items() for name, found in models.items()]
    sizes = [found.values.size for *_, found in blocks]
    origins = np.concatenate([found.origins for *_, found in blocks])
    realized = {horizon: history.realized(horizon) for horizon in forecasts}
    outcomes = np.concatenate([realized[horizon][found.origins] for horizon, _, found in blocks])
    codes = np.array([names.index(name) for _, name, _ in blocks], dtype=np.int8)
    columns = {
        "date": history.dates.to_numpy()[origins].repeat(len(quantiles)),
        "horizon": np.repeat([horizon for horizon, *_ in blocks], sizes),
        "model": pd.Categorical.from_codes(codes.repeat(sizes), names),
        "quantile": np.tile(quantiles, len(origins)),
        "forecast": np.concatenate([found.values.ravel() for *_, found in blocks]),
        "realized": outcomes.repeat(len(quantiles)),
    }
    return pd.DataFrame(columns, copy=False)


def _order_notes(forecasts: dict[int, dict[str, Forecasts]]) -> tuple[str, ...]:
    notes = []
    for name, label in (("har_qr", "HAR-QR"), ("har_qr_enso", "HAR-QR with the climate index")):
        made = [models[name] for models in forecasts.values() if name in models]
        crossed, floored = sum(f.crossed for f in made), sum(f.floored for f in made)
        total = count(sum(len(f.origins) for f in made), "forecast")
        if crossed:
            notes.append(f"Sorted crossing quantiles in {crossed:,} of {total} by {label}.")
        if floored:
            notes.append(
                f"Raised a quantile near or below zero to a hundredth of the mean volatility in "
                f"{floored:,} of {total} by {label}."
            )
    return tuple(notes)
