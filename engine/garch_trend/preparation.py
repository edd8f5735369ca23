"""From prices to the returns that are modelled: real if asked, and not mostly flat."""

from dataclasses import replace

import numpy as np
import pandas as pd

from engine.data.calendar.frequency import PERIOD_NAME
from engine.data.repairs.choices import chosen_repairs
from engine.data.transforms.deflation import real_prices
from engine.data.transforms.returns import Returns, log_returns
from engine.errors import InputError
from engine.notes import Note
from engine.phrases import count, day

_MOSTLY_FLAT = 0.5
_OFTEN_FLAT = 0.2
_LONG_STANDSTILL = 12
_LONG_STANDSTILL_SHARE = 0.03


def modelled_returns(prices: pd.Series, deflator: pd.Series | None) -> tuple[Returns, bool]:
    """The returns, and whether the price stands still for long or often enough to mislead."""
    nominal = log_returns(prices)
    returns, undeflated, notes = nominal, nominal, nominal.notes
    cautions = nominal.cautions
    if deflator is not None:
        real = real_prices(nominal.prices, deflator, chosen_repairs(prices, True)[0])
        covered = nominal.prices[real.prices.index]
        covered.attrs = real.prices.attrs = prices.attrs  # the user's choice of repairs
        undeflated = log_returns(covered)
        returns = log_returns(real.prices)
        notes, cautions = notes + real.notes, cautions + real.cautions
    # Judged before deflating, since a frozen price would otherwise move with the index.
    flatness = _flatness_notes(undeflated)
    return replace(returns, notes=notes + flatness, cautions=cautions), bool(flatness)


def _flatness_notes(returns: Returns) -> tuple[str, ...]:
    flat = returns.series.to_numpy() == 0
    dates, period = returns.prices.index, PERIOD_NAME[returns.frequency]
    unchanged = f"does not change in {flat.sum():,} of {count(flat.size, period)}"
    if flat.mean() > _MOSTLY_FLAT:
        raise InputError(
            f"The price is mostly flat: it {unchanged} from {day(dates[0])} to {day(dates[-1])}, "
            "so its volatility cannot be modelled. Pick dates in which it moves, or reduce the "
            "prices to a longer period."
        )
    notes = []
    if flat.mean() > _OFTEN_FLAT:
        notes.append(
            f"The price {unchanged}. A trend may reflect how it is set or rounded, and not the "
            "market."
        )
    moves = np.flatnonzero(np.concatenate([[True], ~flat, [True]]))
    longest = int(np.diff(moves).argmax())
    first, last = moves[longest], moves[longest + 1] - 1
    if last - first >= max(_LONG_STANDSTILL, _LONG_STANDSTILL_SHARE * flat.size):
        notes.append(
            Note(
                f"The price stands still for {count(last - first, period)}, from "
                f"{day(dates[first])} to {day(dates[last])}. That alone can look like a trend.",
                "standstill",
                "Try dates without it.",
            )
        )
    return tuple(notes)
