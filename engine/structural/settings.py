"""What the analyst can choose."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, ClassVar, Literal, get_args

from engine.bounds import between, require_bounds, whole
from engine.errors import InputError, require_choice

Trend = Literal["smooth", "local_level", "random_walk_drift", "local_linear", "deterministic"]
Season = Literal["dummy", "trigonometric", "none"]
Step = Literal["weekly", "monthly", "quarterly", "annual"]

TRENDS: tuple[Trend, ...] = get_args(Trend)
FEWEST_PRICES = 20


@dataclass(frozen=True)
class Settings:
    """Dates may be anything that `pandas.Timestamp` reads, and stand for the period they fall in.

    `breaks` and `outliers` are always kept, and `detect` looks for more. `removed` takes out what
    detection put on those dates. `holdout` and `horizon` count periods of `frequency`. By default
    `most_detected` is one for each five years, and `horizon` two years and five periods at least.
    """

    fewest_prices: ClassVar[int] = FEWEST_PRICES

    breaks: tuple[Any, ...] = ()
    outliers: tuple[Any, ...] = ()
    detect: bool = True
    holdout: int = whole("holdout", 0, 0)
    trend: Trend = "smooth"
    season: Season = "dummy"
    cycle: bool = True
    cycle_years: tuple[float, float] = between("cycle, in years,", (1.5, 12.0), 0.25, 100)
    logs: bool = True
    frequency: Step | None = None  # monthly, unless the prices are coarser
    threshold: float = between("detection threshold", 3.5, 2, 10)
    most_detected: int | None = whole("limit on breaks and outliers", None, 1)
    removed: tuple[Any, ...] = ()
    horizon: int | None = whole("forecast horizon", None, 1, 600)

    def __post_init__(self) -> None:
        for name in ("breaks", "outliers", "removed"):
            object.__setattr__(self, name, _dates(getattr(self, name)))
        object.__setattr__(self, "cycle_years", _pair(self.cycle_years))
        require_choice("trend", self.trend, TRENDS)
        require_choice("season", self.season, get_args(Season))
        require_choice("frequency", self.frequency, (None, *get_args(Step)))
        for name in ("detect", "cycle", "logs"):
            require_choice(f"setting '{name}'", getattr(self, name), (True, False))
        require_bounds(self)
        shortest, longest = map(float, self.cycle_years)
        if longest < shortest:
            raise InputError(
                f"The longest cycle, of {longest:g} years, is under the shortest, of {shortest:g}. "
                "Raise the one, or lower the other."
            )
        object.__setattr__(self, "cycle_years", (shortest, longest))


def _dates(values: Any) -> tuple[Any, ...]:
    from engine.data.text.typed_dates import (
        first_day,  # needs pandas, which --help does not wait for
    )

    several = isinstance(values, Iterable) and not isinstance(values, str)
    return tuple(first_day(value, strict=False) for value in (values if several else [values]))


def _pair(years: Any) -> tuple[Any, Any]:
    try:
        shortest, longest = years
    except (TypeError, ValueError):
        raise InputError(
            f"The cycle's range must be two numbers of years, such as (1.5, 12), not {years!r}."
        ) from None
    return shortest, longest
