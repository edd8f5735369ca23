"""How often each probability on the Early warning page held, from rolling origins."""

from collections.abc import Iterable
from contextlib import suppress

import numpy as np
import pandas as pd

from benchmarks.measure import print_table, shared_frame, shared_path
from engine import cvar, data
from engine.backtest.status import light_rule
from engine.cvar.prediction import STICKY
from engine.cvar.settings import SIGN

Row = tuple[str, str, float, float, int]


def _forecasts(series: Iterable[pd.Series], level: float) -> pd.DataFrame:
    frames = []
    for prices in series:
        for tail in SIGN:
            with suppress(data.InputError):
                settings = cvar.Settings("filtered", level=level, tail=tail)
                frames.append(cvar.run(prices.dropna(), settings).forecasts)
    return pd.concat(frames)


def _calm_light() -> Row:
    """The page states this of a calm market, which only a simulation can supply."""
    generator, dates = np.random.default_rng(0), pd.date_range("1950", periods=800, freq="MS")
    walks = np.exp(generator.normal(0, 0.04, (100, 800)).cumsum(axis=1))
    lights = pd.concat(cvar.run(pd.Series(walk, dates)).forecasts["status"] for walk in walks)
    high = lights.dropna() == "high"
    statement = "A calm market's light is high by chance"
    return statement, "Simulated months", light_rule(12).calm_high, float(high.mean()), len(high)


def held() -> list[Row]:
    """The statement, the data, the promised and measured shares, and the number of cases."""
    files = {
        "EIA, daily": "eia_spot_daily.csv",
        "EIA, weekly": "eia_spot_weekly.csv",
        "Pink Sheet": "pink_sheet_2026.csv",
    }
    groups = {name: [p for _, p in shared_frame(file).items()] for name, file in files.items()}
    markets = data.read_all(shared_path("wfp_pakistan_hxl.csv", "exports")).series
    groups["WFP Pakistan"] = [p.series for name, p in markets.items() if "(usdprice)" not in name]
    rows = []
    for name, series in groups.items():
        for level in (0.95, 0.99):
            forecasts = _forecasts(series, level)
            for kind, part in forecasts.groupby(forecasts["fallback"] == STICKY):
                statement = f"The next move{' of a sticky price' * kind} passes its threshold"
                share = float(part["violation"].mean())
                rows.append((statement, name, round(1 - level, 2), share, len(part)))
    return [*rows, _calm_light()]


def show(rows: Iterable[Row]) -> None:
    print_table(
        ["Statement", "Data", "Promised", "Measured", "Cases"],
        ([text, on, f"{due:.1%}", f"{met:.1%}", f"{n:,}"] for text, on, due, met, n in rows),
    )


if __name__ == "__main__":
    show(held())
