"""Surges caught and ranges held: each country left out of the fit in turn, and the Pink Sheet
from 2007. The volatility light, IFPA and ALPS stand beside the alert."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import print_table, shared_path
from engine import data, watchlist
from engine.price_outlook import Panel, Settings
from engine.price_outlook.alerts import FIRST_ALERT
from engine.price_outlook.coefficients import Coefficients, shipped_coefficients
from engine.price_outlook.fitting import fit
from engine.price_outlook.model import judged
from engine.price_outlook.months import Months
from engine.price_outlook.panel import File
from engine.price_outlook.preparation import Prepared
from engine.price_outlook.ranges import Origins
from engine.price_outlook.refit import prepared_file

COUNTRIES = {
    "Kenya": ("wfp_kenya.csv.gz", "markets"),
    "Nicaragua": ("wfp_nicaragua.csv.gz", "markets"),
    "Pakistan": ("wfp_pakistan_hxl.csv", "exports"),
    "Somalia": ("wfp_somalia.csv.gz", "markets"),
    "Sri Lanka": ("wfp_sri_lanka.csv.gz", "markets"),
}
_LAST_FITTED_YEAR, _FIRST_JUDGED = 2005, "2007-01-01"
_SURGE = np.log(1.5) - 1e-9
_SHORT = 36


def judged_months(path: Path, prepared: Prepared, panel: Panel) -> pd.DataFrame:
    """Each month from a series' 13th price: whether a surge began, and what each signal said."""
    months = prepared.months
    keys = pd.DataFrame({"series": np.array(prepared.names)[months.series], "date": months.dates})
    read = keys.merge(panel.alerts, how="left").merge(_lights(path), how="left")
    signals = {
        "Watch or alert": read["alert"].isin(["watch", "alert"]),
        "Alert": read["alert"] == "alert",
        "Volatility light, moderate or high": read["light"].isin(["moderate", "high"]),
        "IFPA from 1": read["ifpa"] >= 1,
        "ALPS from 1": read["alps"] >= 1,
    }
    is_high = np.all([months.change_over(months.row_at(-h)) >= _SURGE for h in (6, 12)], axis=0)
    table = keys.assign(count=months.count, surge=is_high & ~_lately(months, is_high, 6))
    for name, lit in signals.items():
        table[f"lit: {name}"], table[f"early: {name}"] = lit, _lately(months, lit.to_numpy(), 3)
    return table[table["count"] >= FIRST_ALERT]


def _lately(months: Months, is_so: np.ndarray, span: int) -> np.ndarray:
    return np.any([months.at(is_so, -back) == 1 for back in range(1, span + 1)], axis=0)


def _lights(path: Path) -> pd.DataFrame:
    series = {name: each.series for name, each in data.read_all(path).series.items()}
    by_month = watchlist.run(series).statuses.resample("MS").last()
    return (
        by_month.rename_axis(index="date", columns="series").stack().rename("light").reset_index()
    )


def left_out_in_turn() -> Iterator[tuple[Path, Prepared, Coefficients]]:
    paths = [shared_path(*place) for place in COUNTRIES.values()]
    files = {path: prepared_file(path) for path in paths}
    origins = {path: Origins.of(file.months) for path, file in files.items()}
    world = Origins.of(prepared_file(shared_path("pink_sheet_2026.csv"), _LAST_FITTED_YEAR).months)
    for path, file in files.items():
        others = [world, *(each for other, each in origins.items() if other != path)]
        yield path, file, fit(others)


def _surge_cells(table: pd.DataFrame, signal: str) -> str:
    lit, early, surge = table[f"lit: {signal}"], table[f"early: {signal}"], table["surge"]
    return f"{(lit | early)[surge].mean():.1%}, {early[surge].mean():.1%}, {lit.mean():.1%}"


def _range_rows(name: str, scores: pd.DataFrame) -> Iterator[list[object]]:
    for horizon, some in scores.groupby("horizon"):
        short = some[some["count"] < _SHORT]
        yield [
            name,
            horizon,
            f"{some['loss'].sum() / some['random_walk_loss'].sum():.3f}",
            *(f"{some[side].mean():.1%}" for side in ("above", "below", "budget_short")),
            *(f"{short[side].mean():.1%}" if len(short) else "–" for side in ("above", "below")),
        ]


def scored(file: Prepared, coefficients: Coefficients) -> pd.DataFrame:
    return File(file, Origins.of(file.months), coefficients).tables.scores(Settings().horizons)


def _under_inflation(file: Prepared) -> Prepared:
    months = file.months
    rise = 1.2 ** ((months.month - months.month.min()) / 12)
    return replace(file, months=replace(months, price=months.price * rise))


def main() -> None:
    months, scores, inflated = {}, {}, []
    path = shared_path("pink_sheet_2026.csv")
    runs = [(path, prepared_file(path), shipped_coefficients()), *left_out_in_turn()]
    for name, (path, file, coefficients) in zip(["Pink Sheet", *COUNTRIES], runs, strict=True):
        months[name] = judged_months(path, file, judged(file, Settings(), coefficients))
        if name == "Pink Sheet":
            months[name] = months[name][months[name]["date"] >= _FIRST_JUDGED]
        counts = months[name][["series", "date", "count"]]
        scores[name] = scored(file, coefficients).merge(counts)
        if name in COUNTRIES:
            inflated.append(scored(_under_inflation(file), coefficients).merge(counts))
    for tables in (months, scores):
        tables["Five countries"] = pd.concat([tables[name] for name in COUNTRIES])
    scores["The same, with 20% more inflation a year"] = pd.concat(inflated)
    signals = [name.removeprefix("lit: ") for name in months["Kenya"] if name.startswith("lit: ")]
    print_table(
        ["Caught, early, lit", *(f"{n} ({t['surge'].sum()} surges)" for n, t in months.items())],
        [[signal, *(_surge_cells(t, signal) for t in months.values())] for signal in signals],
    )
    print_table(
        [
            "Prices",
            "Months",
            "Loss",
            "Above 95%",
            "Below 5%",
            "Budget short",
            "Above, under 36 prices",
            "Below, under 36 prices",
        ],
        [row for name, table in scores.items() for row in _range_rows(name, table)],
    )


if __name__ == "__main__":
    main()
