"""From prices as given to one value a period, with missing periods left empty."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from engine.data.deflation import deflate
from engine.data.frequency import (
    PERIOD_CODE,
    PERIOD_NAME,
    PERIODS_PER_YEAR,
    infer_frequency,
    reduce_frequency,
)
from engine.data.returns import dated_values, positive_prices
from engine.data.staleness import STICKY_SHARE
from engine.errors import InputError
from engine.phrases import count, day, listing, period_label
from engine.structural.settings import Settings, Step

FEWEST_PRICES = 20
_MOST_PERIODS = 6000


@dataclass(frozen=True)
class Sample:
    """`prices` has every period, on a PeriodIndex."""

    prices: pd.Series
    frequency: Step
    logs: bool
    weekday: int = 0  # the day on which weeks are dated

    def __len__(self) -> int:
        return len(self.prices)

    @property
    def values(self) -> np.ndarray:
        """What the model describes."""
        return np.log(self.prices.to_numpy()) if self.logs else self.prices.to_numpy()

    @property
    def observed(self) -> np.ndarray:
        return self.prices.notna().to_numpy()

    @property
    def per_year(self) -> int:
        return PERIODS_PER_YEAR[self.frequency]

    @property
    def unit(self) -> str:
        return PERIOD_NAME[self.frequency]

    @property
    def usual_horizon(self) -> int:
        return max(2 * self.per_year, 5)

    def dates(self, ahead: int = 0) -> pd.DatetimeIndex:
        periods = pd.period_range(self.prices.index[0], periods=len(self) + ahead)
        return (periods.to_timestamp() + pd.Timedelta(days=self.weekday)).rename("date")

    def position(self, date: pd.Timestamp) -> int:
        """Of the period that holds the date, which may lie outside the sample."""
        return date.to_period(PERIOD_CODE[self.frequency]).ordinal - self.prices.index[0].ordinal

    def label(self, position: int) -> str:
        start = (self.prices.index[0] + position).start_time
        return period_label(start + pd.Timedelta(days=self.weekday), self.frequency)

    def to_prices(self, values: np.ndarray) -> np.ndarray:
        # Capped, since the bounds of a steep trend far ahead can overflow.
        return np.exp(np.minimum(values, 700)) if self.logs else values

    def head(self, size: int) -> "Sample":
        """The first periods, up to the last of them that has a price."""
        prices = self.prices.iloc[:size]
        return replace(self, prices=prices.loc[: prices.last_valid_index()])


def prepare(
    prices: pd.Series, settings: Settings, deflator: pd.Series | None
) -> tuple[Sample, tuple[str, ...]]:
    prices, notes = positive_prices(prices) if settings.logs else (dated_values(prices), ())
    if len(prices) < 3:
        raise _too_short(len(prices), settings.frequency or "monthly")
    given = infer_frequency(prices.index)
    frequency = settings.frequency or (given if given in ("quarterly", "annual") else "monthly")
    # Deflating would hide a price that stands still.
    sticky = _sticky_notes(reduce_frequency(prices, frequency, "mean"), frequency)
    if deflator is not None:
        prices, deflation_notes = deflate(prices, deflator)
        notes += deflation_notes
    means = reduce_frequency(prices, frequency, "mean")
    if len(means) < FEWEST_PRICES:
        raise _too_short(len(means), frequency)

    weekday = int(np.bincount(means.index.day_of_week).argmax()) if frequency == "weekly" else 0
    means.index = means.index.to_period(PERIOD_CODE[frequency])
    grid = means.reindex(pd.period_range(means.index[0], means.index[-1]))
    sample = Sample(grid, frequency, settings.logs, weekday)
    _refuse_unwieldy(sample)
    return sample, notes + _averaging_notes(prices, sample) + _missing_notes(sample) + sticky


def _too_short(size: int, frequency: Step) -> InputError:
    return InputError(
        f"A decomposition needs prices for at least {FEWEST_PRICES} {PERIOD_NAME[frequency]}s, "
        f"and this series has {size}. Widen the date range, or upload a longer history."
    )


def _refuse_unwieldy(sample: Sample) -> None:
    span = f"{count(len(sample), sample.unit)} from {sample.label(0)} to "
    span += sample.label(len(sample) - 1)
    if sample.observed.mean() < 1 / 3:
        raise InputError(
            f"The series is mostly gaps: only {sample.observed.sum():,} of the {span} have a "
            "price. Choose a date range that is filled, or a longer period."
        )
    if len(sample) > _MOST_PERIODS:
        raise InputError(
            f"The series spans {span}, and the limit is {_MOST_PERIODS:,}. "
            "Narrow the date range, or choose a longer period."
        )


def _averaging_notes(prices: pd.Series, sample: Sample) -> tuple[str, ...]:
    sizes = prices.groupby(prices.index.to_period(PERIOD_CODE[sample.frequency])).size()
    if sizes.max() == 1:
        return ()
    note = f"The {count(len(prices), 'price')} are averaged to {count(len(sizes), sample.unit)}."
    if sizes.iloc[-1] < 0.75 * sizes.median():
        note += f" The last {sample.unit} is incomplete: it ends on {day(prices.index[-1])}."
    return (note,)


def _missing_notes(sample: Sample) -> tuple[str, ...]:
    missing = np.flatnonzero(~sample.observed).tolist()
    if not missing:
        return ()
    return (
        f"There is no price for {count(len(missing), sample.unit)} "
        f"({listing([sample.label(position) for position in missing])}). "
        "The model bridges such gaps, with wider bands.",
    )


def _sticky_notes(prices: pd.Series, frequency: Step) -> tuple[str, ...]:
    values = prices.to_numpy()
    if len(values) < 2:
        return ()
    unchanged = np.isclose(values[1:], values[:-1], rtol=1e-12, atol=0).mean()
    if unchanged <= STICKY_SHARE:
        return ()
    return (
        f"The price is sticky: it is unchanged in {unchanged:.0%} of {PERIOD_NAME[frequency]}s, "
        "so almost any move looks like a break. The model expects a price that moves all the "
        "time, and its bands and tests are only rough here.",
    )
