"""From prices as given to one value a period, with missing periods left empty."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from engine.data.calendar.frequency import (
    PERIOD_CODE,
    PERIOD_NAME,
    PERIODS_PER_YEAR,
    infer_frequency,
    reduce_frequency,
)
from engine.data.repairs.checks import dated_values
from engine.data.repairs.prices import repaired_prices
from engine.data.repairs.staleness import STICKY_SHARE
from engine.data.transforms.deflation import real_prices
from engine.errors import InputError
from engine.notes import Note
from engine.phrases import count, day, listing, period_label
from engine.structural.settings import FEWEST_PRICES, Settings, Step

_MOST_PERIODS = 6000


@dataclass(frozen=True)
class Sample:
    """`prices` has every period, on a PeriodIndex."""

    prices: pd.Series
    frequency: Step
    logs: bool
    weekday: int = 0  # the day on which weeks are dated
    cautions: tuple[str, ...] = ()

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
    if (size := len(dated_values(prices))) < 3:
        raise _too_short(size, settings.frequency or "monthly")
    prices, notes, cautions = _repaired(prices, settings.logs)
    if len(prices) < 3:
        raise _too_short(len(prices), settings.frequency or "monthly", cautions)
    given = infer_frequency(prices.index)
    frequency = settings.frequency or (given if given in ("quarterly", "annual") else "monthly")
    # Deflating would hide a price that stands still.
    sticky = _sticky_notes(reduce_frequency(prices, frequency, "mean"), frequency)
    if deflator is not None:
        real = real_prices(prices, deflator)
        prices, notes, cautions = real.prices, notes + real.notes, cautions + real.cautions
    means = reduce_frequency(prices, frequency, "mean")
    if len(means) < FEWEST_PRICES:
        raise _too_short(len(means), frequency, cautions, len(prices) >= FEWEST_PRICES)

    weekday = int(np.bincount(means.index.day_of_week).argmax()) if frequency == "weekly" else 0
    means.index = means.index.to_period(PERIOD_CODE[frequency])
    grid = means.reindex(pd.period_range(means.index[0], means.index[-1]))
    sample = Sample(grid, frequency, settings.logs, weekday)
    _refuse_unwieldy(sample)
    cautions += _thinning_cautions(prices, sample) + _gap_cautions(sample)
    sample = replace(sample, cautions=cautions)
    return sample, notes + _averaging_notes(prices, sample) + _missing_notes(sample) + sticky


def _repaired(prices: pd.Series, logs: bool) -> tuple[pd.Series, tuple[str, ...], tuple[str, ...]]:
    """With the notes and cautions. A model of the price itself keeps those at or below zero."""
    given = dated_values(prices)
    if logs or given.min() > 0:
        repaired = repaired_prices(prices)
        return repaired.prices, repaired.notes, repaired.cautions
    # Lifted far above zero, the dates and a frozen end are judged as usual, and no step near zero
    # looks like a change of unit.
    lifted = given + 10 * (given.abs().max() or 1)
    lifted.attrs = prices.attrs
    repaired = repaired_prices(lifted)
    kept = repaired.prices.index
    return given[kept] + (repaired.prices - lifted[kept]), repaired.notes, repaired.cautions


def _too_short(
    size: int, frequency: Step, cautions: tuple[str, ...] = (), has_finer: bool = False
) -> InputError:
    can_be_finer = has_finer and frequency in ("quarterly", "annual")
    way_out = "Average to a shorter period" if can_be_finer else "Pick a longer series"
    refusal = (
        f"A decomposition needs prices for at least {FEWEST_PRICES} {PERIOD_NAME[frequency]}s, "
        f"and this series has {size}. {way_out}, or upload a longer history."
    )
    return InputError(" ".join([refusal, *cautions]))


def _refuse_unwieldy(sample: Sample) -> None:
    span = f"{count(len(sample), sample.unit)} from {sample.label(0)} to "
    span += sample.label(len(sample) - 1)
    if sample.observed.mean() < 1 / 3:
        raise InputError(
            f"The series is mostly gaps: only {sample.observed.sum():,} of the {span} have a "
            "price. Pick another series, or narrow the dates on the Data page to a filled stretch."
        )
    if len(sample) > _MOST_PERIODS:
        raise InputError(
            f"The series spans {span}, and the limit is {_MOST_PERIODS:,}. "
            "Narrow the dates on the Data page, or average to a longer period."
        )


def _averaging_notes(prices: pd.Series, sample: Sample) -> tuple[str, ...]:
    sizes = prices.groupby(prices.index.to_period(PERIOD_CODE[sample.frequency])).size()
    if sizes.max() == 1:
        return ()
    note = f"The {count(len(prices), 'price')} are averaged to {count(len(sizes), sample.unit)}."
    if sizes.iloc[-1] < 0.75 * sizes.median():
        note += f" The last {sample.unit} is incomplete: it ends on {day(prices.index[-1])}."
    return (note,)


def _thinning_cautions(prices: pd.Series, sample: Sample) -> tuple[str, ...]:
    """Prices that used to come much more often, so that the last means rest on one price each."""
    month = prices.index.to_period("M")
    sizes = prices.groupby(month).size()
    dense = sizes[sizes > 1]
    if len(dense) < 6 or dense.median() < 4 or (sizes.index > dense.index[-1]).sum() < 3:
        return ()
    advice = "" if sample.frequency != "weekly" else "Average to months to treat them alike."
    return (
        Note(
            f"After {dense.index[-1]} there is one price a month, where there were about "
            f"{dense.median():.0f}. Single prices are noisier than the earlier averages, so the "
            "latest figures are less sure.",
            "fewer prices",
            advice,
        ),
    )


def _gap_cautions(sample: Sample) -> tuple[str, ...]:
    recent = sample.observed[-sample.usual_horizon :]
    if recent.mean() > 0.6:
        return ()
    return (
        f"Of the last {count(len(recent), sample.unit)}, {(~recent).sum()} have no price, so the "
        "end of the trend and the forecast rest on few prices.",
    )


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
