"""Monthly food prices of an imaginary country, laid out as WFP's files are.

It has harvests, skipped months, a new market, one that stopped reporting, and a drought in the
north that is still raising cereal prices when the file ends.
"""

import numpy as np
import pandas as pd

_SEED = 3
_MONTHS = pd.date_range("2021-07-01", "2025-12-01", freq="MS") + pd.Timedelta(days=14)
# Region, and the first and last months reported.
_MARKETS = {
    "Northgate": ("North", 0, 54),
    "Drywell": ("North", 0, 54),
    "Capital": ("Centre", 0, 54),
    "Riverside": ("Centre", 0, 54),
    "Newport": ("Coast", 46, 54),
    "Old Harbour": ("Coast", 0, 40),
}
# Unit, usual price, monthly deviation, the season's swing, and exposure to the drought.
_COMMODITIES = {
    "Maize": ("KG", 48, 0.035, 0.10, 1.0),
    "Sorghum": ("KG", 55, 0.03, 0.08, 0.8),
    "Beans": ("KG", 120, 0.03, 0.06, 0.3),
    "Rice": ("KG", 135, 0.015, 0.0, 0.0),
    "Cooking oil": ("L", 260, 0.015, 0.0, 0.0),
}
_DROUGHT_MONTHS, _DROUGHT_RISE = 5, 0.11
_SKIPPED_SHARE = 0.08


def make() -> pd.DataFrame:
    rng = np.random.default_rng(_SEED)
    time = np.arange(len(_MONTHS))
    drought = _DROUGHT_RISE * np.maximum(time - time[-1] + _DROUGHT_MONTHS, 0)
    frames = []
    for commodity, (unit, usual, deviation, swing, exposure) in _COMMODITIES.items():
        season = swing * np.cos(2 * np.pi * (_MONTHS.month - 6) / 12)
        national = 0.004 * time + season + _reverting(rng, deviation, 0.9)
        for market, (region, first, last) in _MARKETS.items():
            hit = exposure * (1.0 if region == "North" else 0.35) * drought
            logs = national + hit + rng.normal(0, 0.08) + _reverting(rng, deviation, 0.5)
            is_reported = (rng.random(len(time)) > _SKIPPED_SHARE) | (time == time[-1])
            labels = {"region": region, "market": f"{market} (simulated)", "commodity": commodity}
            price = {"unit": unit, "currency": "LCU", "price": np.round(usual * np.exp(logs), 1)}
            frame = pd.DataFrame({"date": _MONTHS, **labels, **price})
            frames.append(frame[is_reported & (first <= time) & (time < last)])
    return pd.concat(frames).sort_values("date", kind="stable")


def _reverting(rng: np.random.Generator, deviation: float, memory: float) -> np.ndarray:
    shocks = rng.normal(0, deviation, len(_MONTHS))
    return np.convolve(shocks, memory ** np.arange(len(shocks)))[: len(shocks)]
