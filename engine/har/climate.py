"""A monthly climate index, as it was known on each trading day."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.data.calendar.frequency import infer_frequency
from engine.data.transforms.returns import dated_values
from engine.errors import InputError
from engine.har.history import History, Windows
from engine.notes import Note
from engine.phrases import count, day, listing

# The Oceanic Niño Index dated January averages December to February, so it is known in March.
PUBLICATION_LAG_MONTHS = 2
# NOAA publishes by the 5th of the month, at no set hour.
_PUBLICATION_DAY = 5
_MISSING_MARKS = (-99.9, -99.99, -999.0, -999.9, -9999.0)


@dataclass(frozen=True)
class Climate:
    """`known` has a value for each row of the history, and NaN where the index has none."""

    known: np.ndarray
    notes: tuple[str, ...]

    def windows(self, history: History, horizon: int) -> Windows:
        return history.windows(horizon, usable=np.isfinite(self.known))


def align_climate(index: pd.Series, history: History) -> Climate:
    """Each value serves for the one month in which it is the latest, and is never carried on."""
    monthly = _by_month(index)
    needed = (history.dates - pd.Timedelta(days=_PUBLICATION_DAY)).to_period(
        "M"
    ) - PUBLICATION_LAG_MONTHS
    known = monthly.reindex(needed).to_numpy()
    notes = _span_notes(monthly, needed, history) + _shape_notes(known)
    return Climate(known, notes + _overlap_notes(known, monthly, history))


def _by_month(index: pd.Series) -> pd.Series:
    values = dated_values(index, "climate index values")
    values = values[~values.isin(_MISSING_MARKS)]
    if len(values) < 2:
        raise InputError(
            f"The climate index holds only {count(len(values), 'value')}. "
            "Upload a monthly series that covers the years of the prices."
        )
    months = values.index.to_period("M")
    frequency = infer_frequency(values.index)
    if frequency != "monthly" or months.has_duplicates:
        found = "has several values in one month" if frequency == "monthly" else f"is {frequency}"
        raise InputError(
            f"The climate index {found} ({day(values.index[0])} to {day(values.index[-1])}). "
            "Upload one value a month, such as NOAA's Oceanic Niño Index."
        )
    return values.set_axis(months)


def _month(period: pd.Period) -> str:
    return str(period.strftime("%B %Y"))


def _span_notes(monthly: pd.Series, needed: pd.PeriodIndex, history: History) -> tuple[str, ...]:
    first, last = monthly.index[[0, -1]]
    notes = []
    if last < needed[-1]:
        notes.append(
            f"The climate index ends early, in {_month(last)}. A forecast on "
            f"{day(history.dates[-1])} needs the value for {_month(needed[-1])}, so there is no "
            f"forecast with the index after {_PUBLICATION_DAY} "
            f"{_month(last + PUBLICATION_LAG_MONTHS + 1)}."
        )
    if needed[0] < first <= needed[-1]:
        notes.append(
            f"The climate index starts in {_month(first)}, after the prices, so the model that "
            "uses it learns from a shorter history."
        )
    gaps = needed[(needed > first) & (needed < last)].unique().difference(monthly.index)
    if len(gaps):
        notes.append(
            f"The climate index lacks {listing([_month(gap) for gap in gaps], 3)}. The days that "
            "need those values have no forecast with the index."
        )
    return tuple(notes)


def _shape_notes(known: np.ndarray) -> tuple[str, ...]:
    values = known[np.isfinite(known)]
    if not values.size or values.min() < 0 < values.max():
        return ()
    return (
        Note(
            "The climate index never changes sign, so it has no warm and cold parts and enters as "
            "one straight line.",
            "one sign",
            "Give its departures from normal to tell the two apart.",
        ),
    )


def _overlap_notes(known: np.ndarray, monthly: pd.Series, history: History) -> tuple[str, ...]:
    usable = np.isfinite(known)
    unmet = [h for h in history.settings.horizons if not history.windows(h, usable).origins.size]
    if not unmet:
        return ()
    return (
        Note(
            f"The climate index ({_month(monthly.index[0])} to {_month(monthly.index[-1])}) covers "
            f"{count(int(usable.sum()), 'day')} of the prices. A forecast {count(unmet[0], 'day')} "
            f"ahead needs {history.settings.first_window + unmet[0]:,}, so there is none with the "
            "index at that horizon or beyond.",
            "short overlap",
            "Upload an index that covers more of the same years.",
        ),
    )
