"""Ranges held, surges lit and series read: with a fifth of the 47 countries left out of the fit in
turn, and on the Pink Sheet from 2007. IFPA and ALPS stand beside the alert.

`--record` writes the rates that the page quotes where a range is under strain.
"""

import sys
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from benchmarks.measure import print_table, shared_path
from benchmarks.price_outlook.countries import left_out_in_turn
from engine import data, price_outlook
from engine.price_outlook.alerts import FIRST_ALERT, readings
from engine.price_outlook.coefficients import HORIZONS, Coefficients, shipped_coefficients
from engine.price_outlook.doubts import MEASURED
from engine.price_outlook.indicators import both
from engine.price_outlook.months import YEAR, Months
from engine.price_outlook.preparation import Prepared
from engine.price_outlook.ranges import FIRST_RANGE, SETTLED, Origins, Ranges
from engine.price_outlook.record import SCORED_QUANTILES, scores
from engine.price_outlook.refit import prepared_file

_SHOWN = [1, 3, 6, 12]
_FIRST_JUDGED = "2007-01-01"
_SURGE, _INFLATING = np.log(1.5) - 1e-9, np.log(1.3)
_SIGNALS = ("Watch or alert", "Alert", "IFPA from 1", "ALPS from 1")
_EXCHANGES = ("cocoa", "coffee", "corn", "gold", "wti")


def _scored(ranges: Ranges, coefficients: Coefficients) -> Iterator[pd.DataFrame]:
    """Each horizon's past ranges, with the file's help and for each series alone."""
    origins, months = ranges.origins, ranges.origins.months
    alone = Ranges(replace(origins, has_company=np.zeros(len(months), bool)), coefficients)
    rise = pd.Series(months.change_over(months.row_at(-YEAR))).groupby(months.month)
    known = {"series": months.series, "date": months.dates, "count": months.count}
    known["inflating"] = rise.transform("median").to_numpy() > _INFLATING
    for horizon in HORIZONS:
        helped, unhelped = (
            scores(months, horizon, each.log_bounds("price", horizon, SCORED_QUANTILES))
            for each in (ranges, alone)
        )
        table = helped.join(unhelped[["loss", "above"]].add_suffix("_alone"))
        yield table.assign(horizon=horizon, **known).dropna()


def _months_read(ranges: Ranges) -> pd.DataFrame:
    """Each month: whether a surge began, what each signal said, and whether a reading was due."""
    months = ranges.origins.months
    alert, indicators = readings(ranges)["upper"]["alert"], both(months)
    signals = (
        alert.isin(["watch", "alert"]),
        alert == "alert",
        *(indicators[name] >= 1 for name in ("ifpa", "alps")),
    )
    is_high = np.all([months.change_over(months.row_at(-h)) >= _SURGE for h in (6, 12)], axis=0)
    is_current = months.is_last & (months.month > months.month.max() - 3)
    has_moved = months.running_sum(np.abs(months.change)) > 0
    table = pd.DataFrame(
        {
            "series": months.series,
            "date": months.dates,
            "count": months.count,
            "surge": is_high & ~_lately(months, is_high, 6),
            "due": is_current & has_moved & (months.count >= FIRST_ALERT) & (months.step <= YEAR),
            "read": alert.notna(),
        }
    )
    for name, lit in zip(_SIGNALS, signals, strict=True):
        table[f"lit: {name}"], table[f"early: {name}"] = lit, _lately(months, lit.to_numpy(), 3)
    return table


def _lately(months: Months, is_so: np.ndarray, span: int) -> np.ndarray:
    return np.any([months.at(is_so, -back) == 1 for back in range(1, span + 1)], axis=0)


def _judged(name: str, file: Prepared, coefficients: Coefficients) -> list[pd.DataFrame]:
    """A file's past ranges and its months. Syria's would swamp the rest, so a third count."""
    ranges = Ranges(Origins.of(file.months), coefficients)
    scored, months = pd.concat(_scored(ranges, coefficients)), _months_read(ranges)
    months["read"] &= ~np.array([each in file.problems for each in file.names])[months["series"]]
    every = 3 if "syr" in name else 1
    months["counts"] = (months["series"] % every == 0) & (months["count"] >= SETTLED)
    return [each.assign(file=name) for each in (scored[scored["series"] % every == 0], months)]


def _means_over_files(scored: pd.DataFrame) -> pd.DataFrame:
    by_file = scored[scored["count"] >= SETTLED].groupby(["horizon", "file"])
    means = by_file[["loss", "loss_alone", "random_walk_loss", "above", "below"]].mean()
    for name in ("loss", "loss_alone"):
        means[name] /= means["random_walk_loss"]
    return means.groupby("horizon").mean()


def _strains(scored: pd.DataFrame) -> pd.DataFrame:
    """By horizon, how often the 95% bound was passed under each strain, over all their rows."""
    origins = {
        "inflating": scored["inflating"] & (scored["count"] >= SETTLED),
        "short": scored["count"].between(FIRST_RANGE, SETTLED - 1),
    }
    return pd.DataFrame(
        {
            strain + label: scored[rows].groupby("horizon")[column].mean()
            for strain, rows in origins.items()
            for label, column in (("", "above"), (" alone", "above_alone"))
        }
    )


def _print_ranges(countries: pd.DataFrame, world: pd.DataFrame, strains: pd.DataFrame) -> None:
    losses = {
        "Loss": countries["loss"],
        "Loss, each series alone": countries["loss_alone"],
        "Pink Sheet: loss": world["loss"],
    }
    rates = {
        "Above the 95% bound": countries["above"],
        "Below the 5% bound": countries["below"],
        **{f"Above, {name}": strains[name] for name in strains},
        "Pink Sheet: above": world["above"],
        "Pink Sheet: below": world["below"],
    }
    print_table(
        ["Months ahead", *map(str, _SHOWN)],
        [[name, *(f"{each:.3f}" for each in row[_SHOWN])] for name, row in losses.items()]
        + [[name, *(f"{each:.1%}" for each in row[_SHOWN])] for name, row in rates.items()],
    )


def _surge_rows(prices: str, months: pd.DataFrame) -> Iterator[list[str]]:
    months = months[months["counts"]]
    for signal in _SIGNALS:
        lit, early, surge = months[f"lit: {signal}"], months[f"early: {signal}"], months["surge"]
        shares = (lit | early)[surge].mean(), early[surge].mean(), lit.mean()
        yield [f"{prices}, {surge.sum():,} surges", signal, *(f"{each:.1%}" for each in shares)]


def _print_single_series() -> None:
    """Where the middle should go on rising, and where it should carry no view."""
    rng, dates = np.random.default_rng(0), pd.date_range("2015", periods=60, freq="MS")
    steady = shared_path("steady_inflation.csv", "faults/markets")
    series = {
        "3% a month": data.read_prices(steady).series,
        "15% a month": pd.Series(np.cumprod(rng.normal(1.15, 0.03, len(dates))), dates),
        **{
            f"Daily {name} futures": data.read_bars(shared_path(f"{name}_bars.csv")).frame["close"]
            for name in _EXCHANGES
        },
    }
    rows = []
    for name, prices in series.items():
        result = price_outlook.run(prices, price_outlook.Settings((YEAR,), (0.5,)))
        middle = result.outlook["forecast"].iloc[-1] / result.alerts["price"].iloc[-1] - 1
        rows.append([name, f"{middle:+.0%}", f"{result.backtest['loss'].iloc[0]:.2f}"])
    print_table(["One series", "Last middle, a year ahead", "Loss, a year ahead"], rows)
    harvest = data.read_prices(shared_path("harvest_season.csv", "faults")).series
    alerts = price_outlook.run(harvest).alerts["alert"].iloc[5 * YEAR :]
    rises = alerts[alerts.index.month == 6]
    print(
        f"Regular harvest rises lit, from the sixth year: {sum(rises != 'normal')} of {len(rises)}"
    )


def main() -> None:
    judged = [_judged(path.name, file, fitted) for path, file, fitted in left_out_in_turn()]
    scored, months = (pd.concat(each, ignore_index=True) for each in zip(*judged, strict=True))
    pink_sheet = prepared_file(shared_path("pink_sheet_2026.csv"))
    world_scored, world_months = (
        each[each["date"] >= _FIRST_JUDGED]
        for each in _judged("Pink Sheet", pink_sheet, shipped_coefficients())
    )
    strains = _strains(scored)
    if "--record" in sys.argv:
        rates = strains.rename_axis(columns="strain").unstack().rename("above")
        header = "# Written by `python -m benchmarks.price_outlook.accuracy --record`.\n"
        MEASURED.write_text(header + rates.to_csv(float_format="%.3f", lineterminator="\n"))
    _print_ranges(_means_over_files(scored), _means_over_files(world_scored), strains)
    print_table(
        ["Prices", "Signal", "Caught", "Early", "Lit"],
        [*_surge_rows("47 countries", months), *_surge_rows("Pink Sheet", world_months)],
    )
    read = months[months["due"]].groupby("file")["read"].mean()
    print(f"Current series with a reading: {read.min():.1%} at the least, in {read.idxmin()}\n")
    _print_single_series()


if __name__ == "__main__":
    main()
