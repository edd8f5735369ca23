"""From bars or closes as given to bars that the estimators can trust, with each repair counted."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.data.calendar.frequency import PERIODS_PER_YEAR
from engine.data.calendar.trading_days import Calendar
from engine.data.transforms.bars import repaired_bars
from engine.data.transforms.returns import Returns
from engine.errors import InputError
from engine.notes import Note
from engine.phrases import count, day, days, listing

COLUMNS = ("open", "high", "low", "close")
# A range this many times the usual one, with little change in the close, is often a typing slip.
_SUSPECT_RANGE = 12


@dataclass(frozen=True)
class Bars:
    """`moves` holds logs for each day after the first: `change` from close to close, `overnight`
    from the last close to the open, and `up`, `down` and `session` from the open to the high, low
    and close. A day without a usable range (`ranged` is false) has its whole change overnight.

    `repairs` has a row for each day and a true or false column for each kind of repair.
    """

    returns: Returns
    moves: pd.DataFrame
    repairs: pd.DataFrame
    notes: tuple[str, ...]

    @property
    def closes(self) -> pd.Series:
        return self.returns.prices

    @property
    def calendar(self) -> Calendar:
        return self.returns.calendar

    @property
    def has_ranges(self) -> bool:
        return bool(self.moves["ranged"].any())


def clean_bars(data: pd.DataFrame | pd.Series) -> Bars:
    given = _price_columns(data)
    given.attrs = data.attrs  # the choice of repairs, which not every step of pandas hands on
    frame, returns = repaired_bars(given)
    previous = frame.pop("previous_close")
    _require_daily(frame.index, returns.frequency)
    notes = returns.notes + _calendar_notes(returns.calendar)
    given_ranges = len(given.columns) == len(COLUMNS)
    if not given_ranges:
        repairs = _faults(frame) & False
        return Bars(returns, _moves(frame, previous, pd.Series(False, frame.index)), repairs, notes)

    repairs = _faults(frame)
    moves = _moves(frame, previous, ~repairs[["incomplete", "inverted", "flat"]].any(axis=1))
    if missing := _days_without_close(data):
        notes += (f"Left out {count(len(missing), 'bar')} without a close ({days(missing)}).",)
    return Bars(returns, moves, repairs, notes + _repair_notes(repairs) + _suspect_notes(moves))


def _price_columns(data: pd.DataFrame | pd.Series) -> pd.DataFrame:
    if isinstance(data, pd.Series):
        return data.to_frame("close")
    if not isinstance(data, pd.DataFrame):
        raise InputError(
            "Give daily bars as a pandas DataFrame with the columns open, high, low and close, "
            "or closing prices as a Series."
        )
    frame = data.set_axis([str(name).strip().lower() for name in data.columns], axis=1)
    if len(frame.columns) == 1:
        return frame.set_axis(["close"], axis=1)
    present = [name for name in COLUMNS if list(frame.columns).count(name) == 1]
    if "close" not in present:
        found = listing([str(name) for name in data.columns]) or "none"
        raise InputError(
            f"The bars need one column named close, and the columns are {found}. "
            "Name them open, high, low and close, or give the closing prices alone."
        )
    return frame[present if len(present) == len(COLUMNS) else ["close"]]


def _dates(index: pd.Index) -> pd.DatetimeIndex:
    return (index.to_timestamp() if isinstance(index, pd.PeriodIndex) else index).tz_localize(None)


def _days_without_close(data: pd.DataFrame) -> list[pd.Timestamp]:
    closes = _price_columns(data)["close"].astype(float)
    return list(_dates(closes.index)[~np.isfinite(closes)].dropna().sort_values())


def _require_daily(dates: pd.DatetimeIndex, frequency: str) -> None:
    if frequency != "daily":
        raise InputError(
            f"These prices are {frequency} ({day(dates[0])} to {day(dates[-1])}), and the outlook "
            "is built from daily volatility. Upload daily bars or closes, or take this series to "
            "the Price outlook page, which needs only 13 months."
        )
    calendar = dates.normalize()
    if calendar.has_duplicates:
        raise InputError(
            f"There are several prices a day on {days(calendar[calendar.duplicated()].unique())}. "
            "Reduce them to one bar or one close a day."
        )


def _calendar_notes(calendar: Calendar) -> tuple[str, ...]:
    if calendar.per_year == PERIODS_PER_YEAR["daily"]:
        return ()
    return (
        f"By these prices' own calendar, a year is {calendar.per_year} trading days and a month "
        f"is {calendar.per_month}.",
    )


def _faults(frame: pd.DataFrame) -> pd.DataFrame:
    """At most one for each bar."""
    complete = frame.notna().all(axis=1)
    high, low, ends = frame["high"], frame["low"], frame[["open", "close"]]
    outside = (ends.max(axis=1) > high) | (ends.min(axis=1) < low)
    return pd.DataFrame(
        {
            "flat": complete & (high == low),
            "widened": complete & (high > low) & outside,
            "inverted": complete & (high < low),
            "incomplete": ~complete,
        }
    )


def _moves(frame: pd.DataFrame, previous: pd.Series, ranged: pd.Series) -> pd.DataFrame:
    close = frame["close"]
    frame = frame.where(ranged, close, axis=0)
    moves = {
        "change": close / previous,
        "overnight": frame["open"] / previous,
        "up": frame.max(axis=1) / frame["open"],
        "down": frame.min(axis=1) / frame["open"],
        "session": close / frame["open"],
    }
    return np.log(pd.DataFrame(moves)).assign(ranged=ranged).iloc[1:]


def _repair_notes(repairs: pd.DataFrame) -> tuple[str, ...]:
    wording = {
        "flat": "Used the close-to-close move for {} whose high equals the low",
        "widened": "Widened the range of {} whose open or close lay outside it",
        "inverted": "Used the close-to-close move for {} whose high is below the low",
        "incomplete": "Used the close-to-close move for {} with an open, high or low that is "
        "missing, zero or negative",
    }
    return tuple(
        f"{wording[kind].format(count(int(found.sum()), 'bar'))} ({days(found.index[found], 3)})."
        for kind, found in repairs.items()
        if found.any()
    )


def _suspect_notes(moves: pd.DataFrame) -> tuple[str, ...]:
    spread, change = moves["up"] - moves["down"], moves["change"].abs()
    usual = max(spread[spread > 0].median(), change.mean())
    suspect = moves.index[(spread > _SUSPECT_RANGE * usual) & (spread > 5 * change)]
    if suspect.empty:
        return ()
    return (
        Note(
            f"The range is over {_SUSPECT_RANGE} times the usual, with little change in the close, "
            f"in {count(len(suspect), 'bar')} ({days(suspect)}). A mistyped high or low inflates "
            "the forecasts.",
            "suspect range",
            "Check those prices, or use the close-to-close estimator, which ignores both.",
        ),
    )
