"""The samples, in the order that they are offered."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal


@dataclass(frozen=True)
class Sample:
    """A file of one series goes by `title`; in a file of several, each goes by its header."""

    file: str
    title: str
    credit: str
    role: Literal["price", "deflator", "climate"] = "price"

    @property
    def path(self) -> Path:
        return Path(__file__).with_name(self.file)


_SIMULATED = "simulated prices, not those of a real market"

SAMPLES = (
    Sample("simulated_fertilizer_weekly.csv", "Fertilizer prices (simulated)", _SIMULATED),
    Sample("eia_wti_daily.csv", "WTI crude oil (EIA)", "US Energy Information Administration"),
    Sample("us_gasoline_weekly.csv", "US gasoline", "the R package quantreg"),
    Sample("world_bank_monthly.csv", "World Bank prices", "World Bank Commodity Price Data"),
    Sample("simulated_cocoa_bars.csv", "Cocoa futures (simulated)", _SIMULATED),
    Sample("simulated_known_parts.csv", "Known trend, season and cycle (simulated)", _SIMULATED),
    Sample("simulated_crude_curve.csv", "Crude oil curve (simulated)", _SIMULATED),
    Sample("us_core_cpi.csv", "US core CPI", "US Bureau of Labor Statistics", "deflator"),
    Sample(
        "pacific_sea_temperature.csv",
        "Niño 1+2 sea temperature anomaly",
        "US National Oceanic and Atmospheric Administration",
        "climate",
    ),
)
