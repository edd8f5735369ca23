"""The fitted numbers, and the file that holds them: a row a term, and a column a horizon."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Literal

import pandas as pd

from engine.price_outlook.months import YEAR

Company = Literal["alone", "with_markets"]
Target = Literal["price", "budget"]
Coefficients = Mapping[tuple[Company, Target, str], pd.DataFrame]
"""By part ("location", one of the `SCALES`, or "shock"), the terms at each horizon."""

SCALES = ("lower_outer", "lower_inner", "upper_inner", "upper_outer")

HORIZONS = tuple(range(1, YEAR + 1))
SHIPPED = Path(__file__).with_name("coefficients.csv")
_KEYS = ["company", "target", "part"]


@cache
def shipped_coefficients() -> Coefficients:
    return read_coefficients(SHIPPED)


def read_coefficients(path: Path) -> Coefficients:
    table = pd.read_csv(path, index_col="term", comment="#")
    return {
        key: rows.drop(columns=_KEYS).set_axis(HORIZONS, axis=1)
        for key, rows in table.groupby(_KEYS)
    }


def as_csv(coefficients: Coefficients, fitted_on: str) -> str:
    table = pd.concat(dict(coefficients), names=[*_KEYS, "term"])
    return f"# Fitted on {fitted_on}.\n" + table.to_csv(float_format="%.4f", lineterminator="\n")
