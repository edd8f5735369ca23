"""From parsed date cells to one time a row."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.data.layout.date_cells import DateCells
from engine.data.layout.date_order import ordered_days
from engine.data.overrides import Overrides
from engine.errors import InputError
from engine.notes import Caution
from engine.phrases import count

_SUNDAY, _FRIDAY = 6, 4
_DAYS_IN = {"day": 1, "week": 7, "month": 28, "quarter": 90, "half": 181, "year": 365}
_PLURAL = {"half": "half-years", "day": "single days"}


@dataclass(frozen=True)
class Dating:
    """`times` is NaT for a row without a date, and for a period that `is_other_period`."""

    times: np.ndarray
    is_other_period: np.ndarray
    order: str | None
    notes: tuple[str, ...]


def dating(
    cells: DateCells,
    is_data: np.ndarray,
    lines: np.ndarray,
    overrides: Overrides,
    settled: str | None = None,
    line: str = "row",
) -> Dating:
    """`line` is what the notes call the row or the column that a date heads."""
    is_dated = cells.is_dated & is_data
    times = np.full(len(lines), np.datetime64("NaT", "us"))
    if not is_dated.any():
        return Dating(times, is_dated, None, ())
    is_kept, unit, unit_notes = _of_one_unit(cells, is_dated, line)
    codes = cells.codes[is_kept]
    days, order, order_notes = ordered_days(
        cells, codes, lines[is_kept], overrides.date_order, settled
    )
    if unit == "month":
        _refuse_days_without_a_year(days, cells, codes)
    stamps = days.astype("datetime64[us]")
    zone_notes: tuple[str, ...] = ()
    if cells.seconds is not None:
        stamps += np.round(cells.seconds[is_kept] * 1e6).astype("timedelta64[us]")
    if cells.offsets is not None:
        stamps, zone_notes = _in_local_time(stamps, cells.offsets[is_kept], overrides.time_zone)
    times[is_kept] = stamps
    if unit_notes:
        unit_notes += _later_rows(cells, is_dated & ~is_kept, days, unit, line)
    notes = cells.notes + unit_notes + order_notes + zone_notes
    return Dating(times, is_dated & ~is_kept, order, notes)


def _of_one_unit(
    cells: DateCells, is_dated: np.ndarray, line: str
) -> tuple[np.ndarray, str, tuple[str, ...]]:
    """Statistics offices list yearly and quarterly averages among the months."""
    if len(set(cells.units) - {""}) == 1:
        return is_dated, max(cells.units), ()
    rows = np.bincount(cells.codes[is_dated], minlength=len(cells.units))
    units = cells.units.copy()
    if "month" in units[rows > 0]:
        is_first = (cells.readings[:, :, 2] == 1).any(axis=1)
        if is_first[(units == "day") & (rows > 0)].all():
            units[units == "day"] = "month"
    counts = pd.Series(rows).groupby(units).sum()
    unit = counts.idxmax()
    is_kept = is_dated & (units == unit)[cells.codes]
    if counts[unit] == is_dated.sum():
        return is_kept, unit, ()
    others = " and ".join(
        _PLURAL.get(one, f"{one}s") for one in counts[counts > 0].index.drop(unit)
    )
    left_out = count(int(counts.sum() - counts[unit]), line)
    note = f"Left out {left_out} for {others}, since most {line}s are for a {unit}."
    return is_kept, unit, (note,)


def _later_rows(
    cells: DateCells, is_left_out: np.ndarray, days: np.ndarray, unit: str, line: str
) -> tuple[Caution, ...]:
    """On those left out for their kind of period that come after all the rest."""
    codes, kept = cells.codes[is_left_out], days[~np.isnat(days)]
    if not kept.size:
        return ()
    last = pd.Timestamp(kept.max()) + pd.Timedelta(days=_DAYS_IN[unit] - 1)
    years, months, day = np.moveaxis(cells.readings[codes], 2, 0)
    stamps = np.where(months > 0, years * 10_000 + months * 100 + day, np.iinfo(int).max)
    later = np.count_nonzero(stamps.min(axis=1) > last.year * 10_000 + last.month * 100 + last.day)
    if not later:
        return ()
    text = (
        f"The newest prices are missing: left out {count(int(later), line)} at the end, dated by "
        f"another period than the {unit}."
    )
    return (Caution(text, "lost rows", "Write those dates like the others."),)


def _refuse_days_without_a_year(days: np.ndarray, cells: DateCells, codes: np.ndarray) -> None:
    """'2-Jan, 3-Jan, 4-Jan' would otherwise pass for January 2002, 2003 and 2004."""
    is_short = cells.readings[codes, 0, 0] < 100
    steps = np.abs(np.diff(days.astype("datetime64[M]")).astype(int))
    is_day_like = is_short.all() and (cells.readings[codes, 0, 0] <= 31).all()
    if is_day_like and steps.any() and np.mean(steps[steps > 0] % 12 == 0) > 0.6:
        raise InputError(
            f"Dates such as {cells.texts[codes[0]]} have no year, or no day. "
            "Save the file again with the dates written in full."
        )


def _in_local_time(
    stamps: np.ndarray, offsets: np.ndarray, zone: str | None
) -> tuple[np.ndarray, tuple[str, ...]]:
    """A time stays on the clock that it was written in, unless a zone is asked for."""
    has_zone = ~np.isnan(offsets)
    if zone is not None and has_zone.any():
        universal = stamps - np.nan_to_num(offsets).astype("timedelta64[s]")
        local = pd.DatetimeIndex(universal, tz="UTC").tz_convert(zone).tz_localize(None)
        return np.where(has_zone, local.to_numpy(), stamps), (f"Times are those of {zone}.",)
    if not (offsets == 0).all():
        return stamps, ()
    index = pd.DatetimeIndex(stamps).dropna().unique()
    if (index == index.normalize()).all():
        return stamps, ()
    # Midnight east of Greenwich is the evening before in UTC, which puts Mondays on Sundays.
    is_a_day_early = (
        (index.day_of_week == _SUNDAY).mean() > 0.1 > (index.day_of_week == _FRIDAY).mean()
    )
    if is_a_day_early and (index.hour >= 12).all() and index.normalize().is_unique:
        return stamps.astype("datetime64[D]") + np.timedelta64(1, "D"), (
            "The times are in UTC and fall late on Sunday to Thursday, so each was dated the "
            "next day, its trading day. Set the time zone to decide this yourself.",
        )
    return stamps, ("The times are in UTC. Set the time zone if the market's day differs.",)
