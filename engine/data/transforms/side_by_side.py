"""Several series on the same dates, so that one can be made from them."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.data.calendar.frequency import PERIOD_NAME, PERIODS_PER_YEAR, Frequency, infer_frequency
from engine.data.calendar.trading_days import period_numbers
from engine.data.repairs.prices import repaired_prices
from engine.data.results import Prices
from engine.errors import InputError
from engine.notes import Caution, with_subject
from engine.phrases import count, day, days, listing

# How many periods a missing price may be carried forward. Days count weekends too.
_LONGEST_CARRY: dict[Frequency, int] = {
    "daily": 5,
    "weekly": 2,
    "monthly": 2,
    "quarterly": 0,
    "annual": 0,
}


@dataclass(frozen=True)
class SideBySide:
    """`frame` has a column a series, and a row for each of the `periods` in which any is priced."""

    frame: pd.DataFrame
    periods: np.ndarray
    frequency: Frequency
    units: dict[str, str]
    notes: tuple[str, ...]
    cautions: tuple[str, ...]
    carried: tuple[str, ...] = ()  # the series whose last price is an earlier one

    def filled(self) -> "SideBySide":
        """Only the dates on which every series has a price, its own or a recent one."""
        when = self.frame.notna().mul(self.periods, axis=0).where(self.frame.notna())
        age = when.ffill().rsub(self.periods, axis=0)
        is_whole = (age <= _LONGEST_CARRY[self.frequency]).all(axis=1).to_numpy()
        if not is_whole.any():
            spans = [
                f"{n} ends on {day(each.last_valid_index())}" for n, each in self.frame.items()
            ]
            raise InputError(
                f"These series are never all priced at the same time: {listing(spans)}. "
                "Choose series that overlap."
            )
        frame, is_carried = self.frame.ffill()[is_whole], age[is_whole] > 0
        period = PERIOD_NAME[self.frequency]
        notes = [
            f"{name} has no price in {count(int(marks.sum()), period)}, where its last was carried "
            f"forward ({days(marks.index[marks], 3)})."
            for name, marks in is_carried.items()
            if marks.any()
        ]
        if len(dropped := self.frame.index[~is_whole & (self.frame.index > frame.index[0])]):
            notes.append(
                f"Left out {count(len(dropped), period)} in which a part has no recent price "
                f"({days(dropped, 3)})."
            )
        cautions = []
        if len(old := is_carried.columns[is_carried.iloc[-1]]):
            cautions.append(
                Caution(
                    f"The last value, of {day(frame.index[-1])}, rests on an earlier price of "
                    f"{listing(list(map(str, old)))}, so it may miss a change.",
                    "carried forward",
                )
            )
        return SideBySide(
            frame,
            self.periods[is_whole],
            self.frequency,
            self.units,
            (*self.notes, *notes),
            (*self.cautions, *cautions),
            tuple(old),
        )


def side_by_side(series: Mapping[str, pd.Series | Prices]) -> SideBySide:
    """Repaired, and at the coarsest of their frequencies, to which the finer ones are averaged."""
    prices, frequencies, cautions = {}, {}, []
    for name, given in series.items():
        try:
            repaired = repaired_prices(given.series if isinstance(given, Prices) else given)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
        repaired = repaired.unfrozen()
        prices[name] = repaired.prices
        frequencies[name] = (
            given.frequency
            if isinstance(given, Prices)
            else infer_frequency(prices[name].index, "monthly")
        )
        cautions += [
            with_subject(name, text)
            for text in (*getattr(given, "cautions", ()), *repaired.cautions)
        ]
    frequency = min(frequencies.values(), key=PERIODS_PER_YEAR.__getitem__)
    finer = [name for name, own in frequencies.items() if own != frequency]
    periods = {name: period_numbers(each.index.values, frequency) for name, each in prices.items()}
    frame = pd.DataFrame(
        {name: each.groupby(periods[name]).mean() for name, each in prices.items()}
    ).sort_index()
    # A period takes its date from a series that is already of that frequency, where one has it.
    order = sorted(prices, key=finer.__contains__, reverse=True)
    dates = (
        pd.concat([pd.Series(prices[name].index, periods[name]) for name in order])
        .groupby(level=0)
        .last()
    )
    averaged = (
        f"The result is {frequency}: {listing([str(name) for name in finer])} "
        f"{'was' if len(finer) == 1 else 'were'} averaged over each {PERIOD_NAME[frequency]}."
    )
    return SideBySide(
        frame.set_axis(pd.DatetimeIndex(dates, name="date")),
        frame.index.to_numpy(),
        frequency,
        {name: each.unit if isinstance(each, Prices) else "" for name, each in series.items()},
        (averaged,) if finer else (),
        tuple(cautions),
    )
