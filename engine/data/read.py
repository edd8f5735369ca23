"""Reading a CSV file whose first column holds ISO dates."""

import io
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from engine.data.frequency import infer_frequency
from engine.data.overrides import Ambiguity, Overrides
from engine.data.results import Bars, Curve, PriceFile, Prices
from engine.errors import InputError
from engine.phrases import listing

Source = str | Path | bytes


def read_all(source: Source, **overrides: Any) -> PriceFile:
    where = dict(Overrides.of(overrides).where)
    try:
        raw = source if isinstance(source, bytes) else Path(source).read_bytes()
        frame = pd.read_csv(io.BytesIO(raw), compression="gzip" if raw[:2] == b"\x1f\x8b" else None)
        frame.index = pd.DatetimeIndex(pd.to_datetime(frame.pop(frame.columns[0])), name="date")
    except (OSError, ValueError) as error:
        raise InputError("The file is not a CSV with dates in its first column.") from error
    for name, value in where.items():
        frame = frame[frame[name] == value]
    frame = frame.sort_index(kind="stable")
    bars = curve = intraday = None
    if {"contract", "expiry", "price"} <= set(frame):
        curve = Curve(frame.assign(expiry=pd.to_datetime(frame["expiry"])).reset_index())
        frame = frame.loc[~frame.index.duplicated(), ["price"]]
    if {"open", "high", "low", "close"} <= set(frame):
        bars = Bars(frame[["open", "high", "low", "close"]].dropna(subset="close"))
        frame = frame[["close"]]
    frame = frame.select_dtypes("number").astype(float)
    if frame.index.normalize().has_duplicates:
        intraday = frame.iloc[:, 0]
        frame = frame.groupby(frame.index.normalize()).last()
    filled = {name: frame[name].dropna() for name in frame}
    series = {name: Prices(one, infer_frequency(one.index)) for name, one in filled.items()}
    summary = f"{len(frame):,} rows, {len(series):,} series"
    return PriceFile(series, {}, summary, (), bars, curve, intraday)


def read_prices(
    source: Source,
    column: str | None = None,
    where: Mapping[str, object] | None = None,
    **overrides: Any,
) -> Prices:
    series = read_all(source, where=where, **overrides).series
    if column is None and len(series) == 1:
        return next(iter(series.values()))
    if column not in series:
        raise Ambiguity(f"Choose a column: {listing(list(series))}.", "columns", list(series))
    return series[column]


def read_bars(source: Source, **overrides: Any) -> Bars:
    bars = read_all(source, **overrides).bars
    if bars is None:
        raise InputError("The file has no open, high, low and close columns.")
    return bars


def read_curve(source: Source, **overrides: Any) -> Curve:
    curve = read_all(source, **overrides).curve
    if curve is None:
        raise InputError("The file has no contract, expiry and price columns.")
    return curve


def read_intraday(source: Source, **overrides: Any) -> pd.Series:
    intraday = read_all(source, **overrides).intraday
    if intraday is None:
        raise InputError("The file has one row a day at most.")
    return intraday
