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
    unit: str = ""

    def unit_of(self, series: str) -> str:
        return _OWN_UNITS.get(series, self.unit)

    @property
    def path(self) -> Path:
        return Path(__file__).with_name(self.file)

    @property
    def is_simulated(self) -> bool:
        return self.credit == _SIMULATED


_SIMULATED = "simulated prices, not those of a real market"
_OWN_UNITS = {
    "Brent crude oil (World Bank)": "$/bbl",
    "Wheat flour (simulated)": "LCU/kg",
    "World wheat (simulated)": "$/t",
    "Exchange rate (simulated)": "LCU/$",
}

COUNTRY = Sample("simulated_country.csv", "A country's food prices (simulated)", _SIMULATED)
SAMPLES = (
    Sample(
        "simulated_fertilizer_weekly.csv", "Fertilizer prices (simulated)", _SIMULATED, unit="$/t"
    ),
    Sample(
        "eia_wti_daily.csv",
        "WTI crude oil (EIA)",
        "US Energy Information Administration",
        unit="$/bbl",
    ),
    Sample("us_gasoline_weekly.csv", "US gasoline", "the R package quantreg"),
    Sample(
        "world_bank_monthly.csv",
        "World Bank prices",
        "World Bank Commodity Price Data",
        unit="$/kg",
    ),
    Sample("simulated_cocoa_bars.csv", "Cocoa futures (simulated)", _SIMULATED, unit="$/t"),
    Sample("simulated_known_parts.csv", "Known trend, season and cycle (simulated)", _SIMULATED),
    Sample("simulated_crude_curve.csv", "Crude oil curve (simulated)", _SIMULATED, unit="$/bbl"),
    COUNTRY,
    Sample("simulated_imports.csv", "An imported food (simulated)", _SIMULATED),
    Sample("us_core_cpi.csv", "US core CPI", "US Bureau of Labor Statistics", "deflator"),
    Sample(
        "pacific_sea_temperature.csv",
        "Niño 1+2 sea temperature anomaly",
        "US National Oceanic and Atmospheric Administration",
        "climate",
    ),
)
