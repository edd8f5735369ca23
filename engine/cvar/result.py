"""What the early warning model returns."""

from dataclasses import dataclass

import pandas as pd

from engine.cvar.defaults import ResolvedSettings
from engine.cvar.prediction import REPLACED
from engine.data.calendar.frequency import Frequency


@dataclass(frozen=True)
class NextForecast:
    """The period to come. Read it by attribute, or by key like a row of `forecasts`."""

    mean: float
    sd: float
    var: float
    es: float
    fallback: str

    @property
    def from_past_moves(self) -> bool:
        """Whether the window's own moves took the method's place, as for a sticky price."""
        return self.fallback in REPLACED

    def __getitem__(self, key: str) -> float | str:
        return vars(self)[key]


@dataclass(frozen=True)
class Result:
    """`forecasts` has a row for each return that was forecast, on that return's date.

    Its columns are `return`, `mean`, `sd`, `var`, `es`, `violation`, `status`, `fallback` (empty,
    or why the method could not be used as it stands), and `historical` and `historical_es`
    (historical simulation on the same window). `status` counts `light_violations`, which are
    those of the 95% threshold whatever the level. `tail_share` is the share that was used.
    `last_price` and `last_date` are the last as given, which may come after the usable `prices`
    end. `next_date` is the period after those, which `next_forecast` is for.
    """

    forecasts: pd.DataFrame
    next_forecast: NextForecast
    light_violations: pd.Series
    settings: ResolvedSettings
    tail_share: float
    frequency: Frequency
    prices: pd.Series
    notes: tuple[str, ...]
    cautions: tuple[str, ...] = ()
    last_price: float = float("nan")
    last_date: pd.Timestamp = pd.NaT
    next_date: pd.Timestamp = pd.NaT
