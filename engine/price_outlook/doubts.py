"""When a range is less sure than it says: by its own record, or by that of others like it."""

from functools import cache
from pathlib import Path

import pandas as pd

from engine.notes import Caution
from engine.phrases import count
from engine.price_outlook.months import YEAR
from engine.price_outlook.ranges import FAST_INFLATION, SETTLED, Origins

MEASURED = Path(__file__).with_name("measured.csv")
"""By strain and horizon, how often the 95% bound was passed in countries left out of the fit."""


def strains_of(origins: Origins) -> pd.DataFrame:
    """The rows of `MEASURED` that apply to one series' last origin."""
    months, is_alone = origins.months, not origins.has_company[-1]
    is_short = months.count[-1] < SETTLED
    # With no company, a steep rise of its own is all that can hint at inflation.
    has_soared = months.change_over(months.row_at(-YEAR))[-1] > FAST_INFLATION
    applies = {
        "short": is_short and not is_alone,
        "short alone": is_short and is_alone,
        "inflating": origins.is_inflating[-1],
        "inflating alone": has_soared and is_alone,
    }
    return _measured()[_measured()["strain"].map(applies)].reset_index(drop=True)


def failure_cautions(record: pd.DataFrame) -> tuple[str, ...]:
    """From a series' own backtest: one caution, for the horizon that has failed worst."""
    failed = record[record["failed"]].assign(held=lambda rows: 1 - rows["above"] - rows["below"])
    if failed.empty:
        return ()
    worst = failed.sort_values("held").iloc[0]
    side = "above" if worst["above"] >= worst["below"] else "below"
    told = (
        f"The range has failed on this series: {count(worst['horizon'], 'month')} ahead it held "
        f"{worst['held']:.0%} of the time, where 90% is promised, and most misses were {side} it. "
        "Do not rely on it."
    )
    return (Caution(told, "failed range"),)


@cache
def _measured() -> pd.DataFrame:
    return pd.read_csv(MEASURED, comment="#")
