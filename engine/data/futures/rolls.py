"""Which contract stands at each position of a curve, from the days on which it rolls.

After an expiry every contract moves up one position. The shape of a curve changes little in a
day, so on a roll day its spreads look like yesterday's moved up by one.
"""

from dataclasses import dataclass

import numpy as np

from engine.data.futures.contracts import months_of
from engine.data.futures.expiries import Rule, possible_rules
from engine.data.overrides import MONTH_LETTERS

# Every month, then those of grains and softs, soybeans, sugar, cotton, gold, and quarters.
_USUAL_LISTINGS = (MONTH_LETTERS, "HKNUZ", "FHKNQUX", "HKNV", "HKNVZ", "GJMQVZ", "HMUZ")
_SPARSE_HANDICAP = 0.8  # a rule that is a day off in some months would rather drop those months
_HOLIDAY_ROWS = 2
_CLEAR_SIGN = 0.1
_LEAST_SUPPORT = 4.0  # in standard errors, which the best of many rules seldom reaches by chance


@dataclass(frozen=True)
class Calendar:
    """Delivery months in order, and the last day of each."""

    months: np.ndarray
    expiries: np.ndarray

    def nearest(self, dates: np.ndarray) -> np.ndarray:
        return np.searchsorted(self.expiries, dates.astype("datetime64[D]"))


def calendar(dates: np.ndarray, farthest: int, rule: Rule, letters: str) -> Calendar:
    months = np.arange(months_of(dates[0]) - 1, months_of(dates[-1]) + 12 * (farthest + 3))
    months = months[np.isin(months % 12, [MONTH_LETTERS.index(one) for one in letters])]
    return Calendar(months, rule.expiries(months))


def roll_signs(prices: np.ndarray) -> np.ndarray:
    """For each row after the first, from -1 (it did not roll) to 1. A column is a position."""
    spreads = np.diff(np.log(np.where(prices > 0, prices, np.nan)), axis=1)
    stayed, rolled = spreads[1:, :-1] - spreads[:-1, :-1], spreads[1:, :-1] - spreads[:-1, 1:]
    is_known = ~np.isnan(stayed + rolled)
    stayed, rolled = (np.abs(np.where(is_known, one, 0)).sum(axis=1) for one in (stayed, rolled))
    return (stayed - rolled) / np.maximum(stayed + rolled, 1e-12)


def fitted_rule(
    dates: np.ndarray, signs: np.ndarray, letters: str | None
) -> tuple[Rule, str] | None:
    """The rule and the listed months whose roll days have the most signs of a roll."""
    if not signs.any():
        return None
    scores = (signs - signs.mean()) / max(signs.std(), 1e-9)
    best, best_support = None, _LEAST_SUPPORT
    for listed in [letters] if letters else _USUAL_LISTINGS:
        months = calendar(dates, 0, Rule(), listed).months
        # With every month listed, the prices cannot tell which month a contract delivers in.
        for lead in (1,) if listed == MONTH_LETTERS else (0, 1):
            for rule in possible_rules(lead):
                rows = _roll_rows(dates, rule.expiries(months))
                on_rolls = scores[np.unique(rows[(rows >= 0) & (rows < len(signs))])]
                support = on_rolls.sum() / np.sqrt(len(on_rolls)) if len(on_rolls) > 1 else 0
                support *= 1 if listed == MONTH_LETTERS else _SPARSE_HANDICAP
                if support > best_support:
                    best, best_support = (rule, listed), support
    return best


def with_holidays(days: Calendar, dates: np.ndarray, signs: np.ndarray) -> Calendar:
    """Moves each expiry by a day or two where the roll clearly fell there."""
    expiries = days.expiries.copy()
    for i, row in enumerate(_roll_rows(dates, expiries)):
        if _HOLIDAY_ROWS <= row < len(signs) - _HOLIDAY_ROWS:
            first = row - _HOLIDAY_ROWS
            best = first + signs[first : row + _HOLIDAY_ROWS + 1].argmax()
            is_near = abs(dates[best] - expiries[i]) <= np.timedelta64(5, "D")
            if is_near and signs[best] > max(0, signs[row]) + _CLEAR_SIGN:
                expiries[i] = dates[best]
    return Calendar(days.months, expiries)


def rolls_seen(days: Calendar, dates: np.ndarray, signs: np.ndarray) -> tuple[int, int]:
    """How many of the calendar's roll days look like one, and how many there are."""
    rows = _roll_rows(dates, days.expiries)
    on_rolls = signs[rows[(rows >= 0) & (rows < len(signs))]]
    return int((on_rolls > 0).sum()), len(on_rolls)


def _roll_rows(dates: np.ndarray, expiries: np.ndarray) -> np.ndarray:
    """The last row on or before each expiry."""
    return np.searchsorted(dates, expiries, side="right") - 1
