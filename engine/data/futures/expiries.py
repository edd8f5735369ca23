"""Expiry dates for a file that gives none."""

from dataclasses import dataclass, replace

import numpy as np

from engine.data.futures.contracts import months_of
from engine.data.overrides import MONTH_LETTERS, Overrides
from engine.phrases import count

_LAST_DAY = 31


@dataclass(frozen=True)
class Rule:
    """`days_before` business days before `day` of the month `months_before` delivery.

    Where that day is a weekend, the count starts from the Friday. Holidays are not known.
    """

    months_before: int = 1
    day: int = _LAST_DAY
    days_before: int = 0

    def expiries(self, delivery: np.ndarray) -> np.ndarray:
        month = (delivery - self.months_before).astype("datetime64[M]")
        last = (month + 1).astype("datetime64[D]") - 1
        anchor = np.minimum(month.astype("datetime64[D]") + (self.day - 1), last)
        return np.busday_offset(anchor, -self.days_before, roll="backward")

    def __str__(self) -> str:
        day = "the last business day" if self.day == _LAST_DAY else f"day {self.day}"
        lead = f"{count(self.days_before, 'business day')} before" if self.days_before else "on"
        month = {0: "the delivery month", 1: "the month before delivery"}.get(
            self.months_before, f"the month {self.months_before} before delivery"
        )
        return f"{lead} {day} of {month}"


def given_rule(overrides: Overrides) -> Rule | None:
    given = {
        "months_before": overrides.expiry_months_before,
        "day": overrides.expiry_day,
        "days_before": overrides.expiry_days_before,
    }
    given = {name: value for name, value in given.items() if value is not None}
    return replace(Rule(), **given) if given else None  # type: ignore[arg-type]


def _rules(months_before: int) -> list[Rule]:
    return [Rule(months_before, day, lead) for lead in range(4) for day in range(_LAST_DAY, 0, -1)]


def contracts_at(
    dates: np.ndarray, places: np.ndarray, rule: Rule, letters: str | None
) -> np.ndarray:
    """The delivery month of the contract that is `places` along the curve on each date."""
    first, last = months_of(dates.min()), months_of(dates.max())
    months = np.arange(first - 1, last + 12 * (places.max() + 3))
    months = months[
        np.isin(months % 12, [MONTH_LETTERS.index(one) for one in letters or MONTH_LETTERS])
    ]
    nearest = np.searchsorted(rule.expiries(months), dates.astype("datetime64[D]"))
    return months[nearest + places - 1]


def rule_from_rolls(dates: np.ndarray, prices: np.ndarray, letters: str | None) -> Rule | None:
    """`prices` has a column for each of a run of positions. After an expiry, all move up one.

    The shape of a curve changes little in a day, so a rule with the right roll days leaves the
    least change in the spreads between the same two contracts.
    """
    spreads = np.diff(np.log(np.where(prices > 0, prices, np.nan)), axis=1)
    stayed, rolled = spreads[1:, :-1] - spreads[:-1, :-1], spreads[1:, :-1] - spreads[:-1, 1:]
    is_known = ~np.isnan(stayed + rolled)
    stayed, rolled = (np.abs(np.where(is_known, one, 0)).sum(axis=1) for one in (stayed, rolled))
    evidence = (stayed - rolled) / np.maximum(stayed + rolled, 1e-12)
    ones = np.ones(len(dates), int)

    def support(rule: Rule) -> float:
        is_roll = np.diff(contracts_at(dates, ones, rule, letters)) > 0
        return float(evidence[is_roll].mean()) if is_roll.sum() >= 3 else -1.0

    best = max(_rules(1), key=support)
    return best if support(best) > 0 else None


def rule_from_last_prices(delivery: np.ndarray, last: np.ndarray) -> Rule | None:
    """From the contracts whose prices stop before the file does, within two months of delivery."""
    lead = delivery - months_of(last)
    is_near = (lead >= 0) & (lead <= 2)
    if not is_near.any():
        return None
    delivery, last = delivery[is_near], last[is_near]

    def miss(rule: Rule) -> float:
        return float(np.abs((rule.expiries(delivery) - last).astype(int)).mean())

    return min((rule for months in (1, 0, 2) for rule in _rules(months)), key=miss)
