"""How often each probability on the Early warning page held, from rolling origins."""

from collections.abc import Iterable
from contextlib import suppress

import numpy as np
import pandas as pd

from benchmarks.measure import shared_frame, shared_path
from benchmarks.tally import Held
from engine import cvar, data
from engine.backtest.status import light_rule
from engine.cvar.prediction import STICKY
from engine.cvar.settings import SIGN


def _forecasts(series: Iterable[pd.Series], level: float) -> pd.DataFrame:
    frames = []
    for prices in series:
        for tail in SIGN:
            with suppress(data.InputError):
                settings = cvar.Settings("filtered", level=level, tail=tail)
                frames.append(cvar.run(prices.dropna(), settings).forecasts)
    return pd.concat(frames)


def _calm_light() -> Held:
    """The page states this of a calm market, which only a simulation can supply."""
    generator, dates = np.random.default_rng(0), pd.date_range("1950", periods=800, freq="MS")
    walks = np.exp(generator.normal(0, 0.04, (100, 800)).cumsum(axis=1))
    lights = pd.concat(cvar.run(pd.Series(walk, dates)).forecasts["status"] for walk in walks)
    high = lights.dropna() == "high"
    statement = "A calm market's light is high by chance"
    promised = round(light_rule(12).calm_high, 3)
    return Held(statement, "Simulated months", promised, float(high.mean()), len(high))


def held() -> list[Held]:
    files = {
        "EIA daily": "eia_spot_daily.csv",
        "EIA weekly": "eia_spot_weekly.csv",
        "Pink Sheet": "pink_sheet_2026.csv",
    }
    groups = {name: [p for _, p in shared_frame(file).items()] for name, file in files.items()}
    markets = data.read_all(shared_path("wfp_pakistan_hxl.csv", "exports")).series
    groups["WFP Pakistan"] = [p.series for name, p in markets.items() if "(usdprice)" not in name]
    rows = []
    for name, series in groups.items():
        for level in (0.95, 0.99):
            forecasts = _forecasts(series, level)
            for is_sticky, part in forecasts.groupby(forecasts["fallback"] == STICKY):
                statement = f"{'A sticky price' if is_sticky else 'A move'} passes its threshold"
                share, chance = float(part["violation"].mean()), round(1 - level, 2)
                rows.append(Held(statement, "Spot prices", chance, share, len(part), f"({name})"))
    return [*rows, _calm_light()]
