"""Expiry dates for a file that gives none."""

from dataclasses import dataclass, replace

import numpy as np

from engine.data.futures.contracts import months_of
from engine.data.overrides import Overrides
from engine.phrases import count

_LAST_DAY = 31


@dataclass(frozen=True)
class Rule:
    """`days_before` business days before `day` of the month `months_before` delivery.

    A negative `day` counts back from the month's end. Where the day is a weekend, the business
    days are counted from the Friday. Holidays are not known.
    """

    months_before: int = 1
    day: int = _LAST_DAY
    days_before: int = 0

    def expiries(self, delivery: np.ndarray) -> np.ndarray:
        month = (delivery - self.months_before).astype("datetime64[M]")
        last = (month + 1).astype("datetime64[D]") - 1
        anchor = np.minimum(month.astype("datetime64[D]") + (self.day - 1), last)
        anchor = last + self.day if self.day < 0 else anchor
        return np.busday_offset(anchor, -self.days_before, roll="backward")

    def __str__(self) -> str:
        day = "the last business day" if self.day == _LAST_DAY else f"day {self.day}"
        day = f"the day {count(-self.day, 'day')} from the end" if self.day < 0 else day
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


def possible_rules(months_before: int) -> list[Rule]:
    days = [*range(_LAST_DAY, 0, -1), *range(-20, -9)]
    return [Rule(months_before, day, lead) for lead in range(4) for day in days]


def rule_from_last_prices(delivery: np.ndarray, last: np.ndarray) -> Rule | None:
    """From the contracts whose prices stop before the file does, within two months of delivery."""
    lead = delivery - months_of(last)
    is_near = (lead >= 0) & (lead <= 2)
    if not is_near.any():
        return None
    delivery, last = delivery[is_near], last[is_near]

    def miss(rule: Rule) -> float:
        return float(np.abs((rule.expiries(delivery) - last).astype(int)).mean())

    return min((rule for months in (1, 0, 2) for rule in possible_rules(months)), key=miss)
