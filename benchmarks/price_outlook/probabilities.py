"""How often the price outlook's range held, out of sample."""

import pandas as pd

from benchmarks.measure import shared_path
from benchmarks.price_outlook.countries import left_out_in_turn
from benchmarks.tally import Held
from engine.price_outlook.coefficients import Coefficients, shipped_coefficients
from engine.price_outlook.file import File
from engine.price_outlook.preparation import Prepared
from engine.price_outlook.refit import prepared_file

_HORIZONS = (1, 3, 6, 12)


def scored(file: Prepared, coefficients: Coefficients) -> pd.DataFrame:
    return pd.concat(each.scores(_HORIZONS) for each in File(file, coefficients).batches())


def held() -> list[Held]:
    world = scored(prepared_file(shared_path("pink_sheet_2026.csv")), shipped_coefficients())
    countries = [scored(file, fitted) for _, file, fitted in left_out_in_turn(horizons=_HORIZONS)]
    rows = []
    for name, scores in {
        "Pink Sheet": world[world["date"] >= "2007"],
        "47 countries": pd.concat(countries),
    }.items():
        for months in _HORIZONS:
            some = scores[scores["horizon"] == months]
            inside = 1 - (some["above"] | some["below"]).mean()
            statement = "The price ends in its range"
            rows.append(Held(statement, name, 0.9, inside, len(some), f"({months} m)"))
    return rows
