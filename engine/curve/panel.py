"""Futures quotes laid out by date and by nearby position, nearest expiry first."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from engine.curve.quotes import checked_quotes, name_quotes
from engine.data.calendar.frequency import (
    DAYS_PER_YEAR,
    LONG_GAP_DAYS,
    Frequency,
    infer_frequency,
    steps_in_days,
)
from engine.data.calendar.trading_days import Calendar, calendar_of
from engine.data.repairs.curve import repaired_curve
from engine.data.text.typed_dates import first_day
from engine.errors import InputError
from engine.notes import Note
from engine.phrases import count, day, days, listing

FEWEST_CONTRACTS = 3
FEWEST_DATES = 40
_RECENT_DATES = 22
_MOST_CONTRACTS = 200
_MOST_CELLS = 4_000_000


@dataclass(frozen=True)
class Panel:
    """`contract`, `price` and `maturity` (years) have a row a date and a column a position.

    `contract` indexes `labels`, `expiries` and `months` (of delivery, from 0). An empty cell holds
    −1 there, and NaN in the other two.
    """

    dates: pd.DatetimeIndex
    labels: pd.Index
    expiries: pd.DatetimeIndex
    months: np.ndarray
    contract: np.ndarray
    price: np.ndarray
    maturity: np.ndarray
    frequency: Frequency
    calendar: Calendar
    cautions: tuple[str, ...] = ()

    @property
    def step(self) -> float:
        """One period, in years."""
        return 1 / self.calendar.per_year

    @property
    def log_price(self) -> np.ndarray:
        return np.log(np.where(self.price > 0, self.price, np.nan))

    @property
    def fittable(self) -> np.ndarray:
        """The dates with enough positive prices to tell two factors from a pricing error."""
        return (self.price > 0).sum(axis=1) >= FEWEST_CONTRACTS

    @property
    def long_gaps(self) -> np.ndarray:
        """True for each step between dates that is longer than a holiday."""
        return steps_in_days(self.dates) > LONG_GAP_DAYS[self.frequency]

    @property
    def clock(self) -> np.ndarray:
        """Years since the first date: a period a step, and calendar time across a long gap."""
        steps = np.where(self.long_gaps, steps_in_days(self.dates) / DAYS_PER_YEAR, self.step)
        return np.concatenate([[0.0], np.cumsum(steps)])

    def head(self, size: int) -> "Panel":
        return replace(
            self,
            dates=self.dates[:size],
            contract=self.contract[:size],
            price=self.price[:size],
            maturity=self.maturity[:size],
        )

    def later(self, values: np.ndarray, periods: int) -> np.ndarray:
        """Each cell's value `periods` dates on, for the same contract wherever it then stands.

        NaN where the contract is no longer quoted, or a long gap lies between.
        """
        rows, columns = np.nonzero(self.contract >= 0)
        keys = rows * len(self.labels) + self.contract[rows, columns]
        wanted = keys + periods * len(self.labels)
        found = np.minimum(np.searchsorted(keys, wanted), keys.size - 1)
        gaps = np.concatenate([[0], np.cumsum(self.long_gaps)])
        followed = (keys[found] == wanted) & (gaps[rows[found]] == gaps[rows])
        later = np.full(values.shape, np.nan)
        later[rows, columns] = np.where(followed, values[rows[found], columns[found]], np.nan)
        return later

    def moves(self, periods: int) -> np.ndarray:
        """Each cell's log return over the next `periods` dates, following its contract."""
        log_price = self.log_price
        return self.later(log_price, periods) - log_price

    def row(self, date: object = None) -> int:
        """The last date on or before `date`; the last of all for None."""
        if date is None:
            return len(self.dates) - 1
        wanted = first_day(date, strict=False)
        if wanted < self.dates[0]:
            raise InputError(
                f"The panel starts on {day(self.dates[0])}, after {day(wanted)}. Pick a later date."
            )
        return int(self.dates.searchsorted(wanted, side="right")) - 1

    def near_and_far(self, far: int = 23) -> tuple[pd.DataFrame, int]:
        """The `near` and `far` prices by date, and the far position: the paper's, if quoted."""
        usually_quoted = int(((self.contract >= 0).mean(axis=0) >= 0.5).sum())
        far = min(far, max(usually_quoted, 2))
        return pd.DataFrame(self.price[:, [0, far - 1]], self.dates, ["near", "far"]), far

    def quotes_on(self, row: int) -> pd.DataFrame:
        """`nearby`, `expiry`, `maturity` and `price`, by contract."""
        contracts = self.contract[row][self.contract[row] >= 0]
        return pd.DataFrame(
            {
                "nearby": np.arange(contracts.size) + 1,
                "expiry": self.expiries[contracts],
                "maturity": self.maturity[row, : contracts.size],
                "price": self.price[row, : contracts.size],
            },
            index=self.labels[contracts],
        )


def read_panel(data: pd.DataFrame) -> tuple[Panel, tuple[str, ...]]:
    quotes, notes = checked_quotes(data)
    quotes.attrs = data.attrs  # the choice of repairs, which a new frame does not inherit
    repaired = repaired_curve(quotes)
    panel = _lay_out(repaired.frame)
    try:
        _refuse_unfittable(panel)
    except InputError as error:
        raise InputError(" ".join([str(error), *repaired.cautions])) from None
    panel = replace(panel, cautions=repaired.cautions + _gap_cautions(panel))
    return panel, notes + repaired.notes + _notes(repaired.frame, panel)


def _gap_cautions(panel: Panel) -> tuple[str, ...]:
    """Today's volatility comes from the latest moves, so only a gap among those matters."""
    gaps = np.flatnonzero(panel.long_gaps)
    if not gaps.size or gaps[-1] < len(panel.dates) - 1 - _RECENT_DATES:
        return ()
    before, after = panel.dates[gaps[-1]], panel.dates[gaps[-1] + 1]
    return (
        Note(
            f"There are no quotes between {day(before)} and {day(after)}. Moves across a gap are "
            "left out, so the risk rests on the volatility before it.",
            "gap",
            "Fill the gap if you can.",
        ),
    )


def _lay_out(quotes: pd.DataFrame) -> Panel:
    rows, dates = pd.factorize(quotes["date"], sort=True)
    contracts, expiries = pd.factorize(quotes["expiry"], sort=True)
    columns = np.arange(rows.size) - np.searchsorted(rows, rows)
    shape = (len(dates), int(columns.max()) + 1)
    if shape[1] > _MOST_CONTRACTS or shape[0] * shape[1] > _MOST_CELLS:
        raise InputError(
            f"{day(dates[rows[columns.argmax()]])} has {shape[1]:,} contracts, which is too many "
            f"for a panel of {count(shape[0], 'date')}. Keep the nearest "
            f"{min(_MOST_CONTRACTS, _MOST_CELLS // shape[0])} on each date."
        )

    def table(values: object, empty: float) -> np.ndarray:
        cells = np.full(shape, empty)
        cells[rows, columns] = values
        return cells

    labels = pd.Index(quotes.groupby("expiry")["contract"].first(), name="contract")
    frequency = infer_frequency(dates)
    return Panel(
        dates=dates.rename("date"),
        labels=labels,
        expiries=expiries,
        months=_delivery_months(labels, expiries),
        contract=table(contracts, -1),
        price=table(quotes["price"], np.nan),
        maturity=table((quotes["expiry"] - quotes["date"]).dt.days / DAYS_PER_YEAR, np.nan),
        frequency=frequency,
        calendar=calendar_of(dates, frequency),
    )


def _delivery_months(labels: pd.Index, expiries: pd.DatetimeIndex) -> np.ndarray:
    """From labels such as 2024-12. Failing those, the expiry's month tells contracts apart too."""
    named = labels.str.extract(r"^\d{4}-(0[1-9]|1[0-2])\b", expand=False)
    return np.asarray(expiries.month if named.isna().any() else named.astype(int)) - 1


def _refuse_unfittable(panel: Panel) -> None:
    fittable = panel.fittable
    if fittable.sum() < FEWEST_DATES:
        thin = "" if fittable.all() else f" ({days(panel.dates[~fittable], 3)} have too few)"
        raise InputError(
            f"The history is too short: the fit needs {FEWEST_DATES} dates with at least "
            f"{FEWEST_CONTRACTS} contracts priced above zero, and the panel has "
            f"{fittable.sum():,}{thin}. Upload a longer history, or more contracts for each date."
        )
    by_contract = pd.Series(panel.log_price.ravel()).groupby(panel.contract.ravel())
    repeated = by_contract.count() > 1
    if repeated.any() and (by_contract.max() - by_contract.min()).max() < 1e-12:
        raise InputError(
            f"Every contract's price is constant from {day(panel.dates[0])} to "
            f"{day(panel.dates[-1])}, so there is no movement to measure. Check the price column."
        )


def _notes(quotes: pd.DataFrame, panel: Panel) -> tuple[str, ...]:
    notes = []
    unlogged = quotes[quotes["price"] <= 0]
    if len(unlogged):
        notes.append(
            f"Left {count(len(unlogged), 'price')} at or below zero out of the fit, for lack of a "
            f"log ({name_quotes(unlogged)}). A fall to such a price still counts as a loss in the "
            "backtest."
        )
    thin = panel.dates[~panel.fittable]
    if len(thin):
        notes.append(
            f"Left {count(len(thin), 'date')} with too few contracts out of the fit, which needs "
            f"{FEWEST_CONTRACTS} ({days(thin)})."
        )
    gaps = np.flatnonzero(panel.long_gaps)
    if gaps.size:
        spans = listing([f"{day(panel.dates[i])} to {day(panel.dates[i + 1])}" for i in gaps], 3)
        notes.append(
            f"The panel has {count(gaps.size, 'long gap')} ({spans}). Moves across a gap are left "
            "out of the volatilities, the shocks and the backtest."
        )
    return tuple(notes)
