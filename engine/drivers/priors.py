"""What is believed of each coefficient before a series' own prices are seen."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from engine.drivers.changes import LAGS, OTHER, RATE, WORLD

SHIPPED = Path(__file__).with_name("priors.csv")
CONSTANT, RESIDUAL = "constant", "residual"


@dataclass(frozen=True)
class Prior:
    """Normal, with a `mean` and a `deviation` for each column of a `Changes`' terms.

    `residual` is the pool's usual deviation of what the drivers leave unexplained.
    """

    mean: np.ndarray
    deviation: np.ndarray
    residual: float


@cache
def shipped_priors() -> pd.DataFrame:
    """`mean` and `deviation`, by `term` and `months`."""
    return pd.read_csv(SHIPPED, comment="#", index_col=["term", "months"])


def keys_of(drivers: Sequence[str]) -> list[tuple[str, int]]:
    """The priors' row for each column of the terms."""
    kinds = (driver if driver in (WORLD, RATE) else OTHER for driver in drivers)
    return [(CONSTANT, 12), *((kind, months) for kind in kinds for months in LAGS)]


def prior_for(drivers: Sequence[str], priors: pd.DataFrame) -> Prior:
    rows = priors.loc[keys_of(drivers)]
    residual = float(priors.loc[(RESIDUAL, 12), "deviation"])
    return Prior(rows["mean"].to_numpy(), rows["deviation"].to_numpy(), residual)
