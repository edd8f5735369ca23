"""What the analyst can choose."""

from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Number
from typing import Any, Literal, get_args

import pandas as pd

from engine.errors import InputError, require_between, require_choice, require_whole

Trend = Literal["smooth", "local_level", "random_walk_drift", "local_linear", "deterministic"]
Season = Literal["dummy", "trigonometric", "none"]
Step = Literal["weekly", "monthly", "quarterly", "annual"]

TRENDS: tuple[Trend, ...] = get_args(Trend)
LONGEST_HORIZON = 600


@dataclass(frozen=True)
class Settings:
    """Dates may be anything that `pandas.Timestamp` reads, and stand for the period they fall in.

    `breaks` and `outliers` are always kept, and `detect` looks for more. `removed` takes out what
    detection put on those dates. `holdout` and `horizon` count periods of `frequency`.
    """

    breaks: tuple[Any, ...] = ()
    outliers: tuple[Any, ...] = ()
    detect: bool = True
    holdout: int = 0
    trend: Trend = "smooth"
    season: Season = "dummy"
    cycle: bool = True
    cycle_years: tuple[float, float] = (1.5, 12.0)
    logs: bool = True
    frequency: Step | None = None  # monthly, unless the prices are coarser
    threshold: float = 3.5
    most_detected: int | None = None  # one for each five years
    removed: tuple[Any, ...] = ()
    horizon: int | None = None  # two years, and five periods at least

    def __post_init__(self) -> None:
        for name in ("breaks", "outliers", "removed"):
            object.__setattr__(self, name, _dates(name, getattr(self, name)))
        object.__setattr__(self, "cycle_years", _range_of_years(self.cycle_years))
        require_choice("trend", self.trend, TRENDS)
        require_choice("season", self.season, get_args(Season))
        require_choice("frequency", self.frequency, (None, *get_args(Step)))
        for name in ("detect", "cycle", "logs"):
            require_choice(f"setting '{name}'", getattr(self, name), (True, False))
        require_whole("holdout", self.holdout, 0)
        require_between("detection threshold", self.threshold, 2, 10)
        if self.most_detected is not None:
            require_whole("limit on breaks and outliers", self.most_detected, 1)
        if self.horizon is not None:
            require_whole("forecast horizon", self.horizon, 1)
            require_between("forecast horizon", self.horizon, 1, LONGEST_HORIZON)


def _dates(name: str, values: object) -> tuple[pd.Timestamp, ...]:
    several = isinstance(values, Iterable) and not isinstance(values, str)
    return tuple(_date(name, value) for value in (values if several else [values]))  # type: ignore[attr-defined]


def _date(name: str, value: object) -> pd.Timestamp:
    if isinstance(value, pd.Period):
        return value.start_time
    try:
        # pandas would take the number 2008 for nanoseconds since 1970.
        date = pd.NaT if isinstance(value, Number) else pd.Timestamp(value)
    except (TypeError, ValueError):
        date = pd.NaT
    if pd.isna(date) or date.year < 1000:
        raise InputError(f"{value!r} in '{name}' is not a date. Write it like '2008-10'.")
    return date.tz_localize(None)


def _range_of_years(years: Any) -> tuple[float, float]:
    try:
        shortest, longest = years
    except (TypeError, ValueError):
        raise InputError(
            f"The cycle's range must be two numbers of years, such as (1.5, 12), not {years!r}."
        ) from None
    require_between("shortest cycle, in years,", shortest, 0.25, 100)
    require_between("longest cycle, in years,", longest, shortest, 100)
    return float(shortest), float(longest)
