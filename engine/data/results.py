"""What reading a file gives."""

from dataclasses import KW_ONLY, dataclass, field

import pandas as pd

from engine.data.calendar.frequency import Frequency
from engine.data.overrides import Ambiguity
from engine.data.repairs.faults import Finding
from engine.data.text.kinds import Kind
from engine.data.text.money import money_and_measure


@dataclass(frozen=True)
class Prices:
    """`series` holds floats on ascending, unique dates. `findings` are what looks wrong in it.

    `labels` go from a column's name to this series' value. `commodity` and `market` are two of
    those values ("Maize", "Nairobi"), whatever their columns are called. Unknown text is empty.
    So are `country`, and `region` within it. `coordinates` are the market's longitude and latitude.
    `kind` is "price", or else "wage", "rate" (of exchange), "ratio", "index" (a deflator) or
    "climate". `cautions` are what only the file shows, such as rows that were lost. A series that
    is made from others has theirs.
    """

    series: pd.Series
    frequency: Frequency
    notes: tuple[str, ...] = ()
    findings: tuple[Finding, ...] = ()
    unit: str = ""
    labels: dict[str, str] = field(default_factory=dict)
    commodity: str = ""
    market: str = ""
    cautions: tuple[str, ...] = ()
    _: KW_ONLY
    kind: Kind = "price"
    country: str = ""
    region: str = ""
    coordinates: tuple[float, float] | None = None

    @property
    def currency(self) -> str:
        """As its unit spells it, or empty."""
        return money_and_measure(self.unit)[0]


@dataclass(frozen=True)
class Bars:
    """`frame` holds open, high, low and close by date, unrepaired. Only the close is never NaN."""

    frame: pd.DataFrame
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Curve:
    """`frame` holds date, contract (the delivery month, "2024-12"), expiry and price."""

    frame: pd.DataFrame
    notes: tuple[str, ...] = ()
    assumed_expiries: bool = False


@dataclass(frozen=True)
class PriceFile:
    """Everything in one file. Each series' notes begin with the `notes` on the whole file.

    `questions` are the choices that would let some of the `failures` be read. `intraday` holds
    the unreduced prices of a file with one series and several rows a day.
    """

    series: dict[str, Prices]
    failures: dict[str, str]
    summary: str
    notes: tuple[str, ...] = ()
    bars: Bars | None = None
    curve: Curve | None = None
    intraday: pd.Series | None = None
    questions: tuple[Ambiguity, ...] = ()
