"""The early warning on real prices: IFPRI's run, coverage, loss and shortfall. Takes minutes."""

from collections.abc import Iterator, Mapping
from contextlib import suppress

import numpy as np
import pandas as pd

from benchmarks.measure import print_table, shared_frame, shared_path
from engine import cvar, data
from engine.cvar.defaults import resolve, stage_kind
from engine.cvar.model import forecast
from engine.cvar.settings import METHODS, SIGN
from engine.cvar.stage import Stage, first_stage
from engine.data.calendar.frequency import reduce_frequency

LEVELS = (0.95, 0.99)


def ifpri_corn() -> None:
    returns = shared_frame("ifpri_corn_returns.csv")["ret"].to_numpy()
    dates = pd.bdate_range("1990-01-01", periods=returns.size + 1)
    ours = cvar.run(pd.Series(np.exp(np.append(0, returns.cumsum())), dates)).forecasts
    theirs = shared_frame("ifpri_corn_forecasts.csv")
    difference = (ours["var"].to_numpy() / theirs["var95"] - 1).abs()
    print_table(
        ["IFPRI's corn run", "Ours", "Theirs"],
        [
            ["Difference in the threshold, median", f"{difference.median():.2%}", ""],
            ["The same, 95th percentile", f"{difference.quantile(0.95):.2%}", ""],
            ["Violations", ours["violation"].sum(), (theirs["ret"] > theirs["var95"]).sum()],
            [
                "Days of high volatility",
                (ours["status"] == "high").sum(),
                (theirs["violations_60"] >= 7).sum(),
            ],
        ],
    )


def real_series() -> dict[str, Mapping[str, pd.Series]]:
    daily = dict(shared_frame("eia_spot_daily.csv").items())
    daily["cocoa"] = shared_frame("icco_cocoa_daily.csv")["cocoa"]
    for name in ("coffee", "corn", "gold"):
        daily[name] = shared_frame(f"{name}_bars.csv")["close"]
    weekly = {name: reduce_frequency(prices, "weekly") for name, prices in daily.items()}
    weekly |= shared_frame("eia_spot_weekly.csv").add_suffix("_average").items()
    monthly = dict(shared_frame("pink_sheet_2026.csv").items())
    return {
        "Daily": daily,
        "Weekly": weekly,
        "Monthly": monthly,
        "Last 160 months": {name: prices.dropna()[-160:] for name, prices in monthly.items()},
        "Last 100 months": {name: prices.dropna()[-100:] for name, prices in monthly.items()},
    }


def scores(prices: pd.Series) -> Iterator[dict[str, object]]:
    """Each method on its own default window, against historical simulation on that window."""
    try:
        resolve(prices, cvar.Settings())
    except data.InputError as error:  # a frozen end can leave a cut series too short
        print(f"Left out {prices.name}: {error}\n")
        return
    for tail in SIGN:
        stages: dict[str, Stage] = {}
        for method in METHODS:
            kind, window = stage_kind(method), resolve(prices, cvar.Settings(method)).window
            if kind not in stages:
                stages[kind] = first_stage(prices, kind, window, tail)
            for level in LEVELS:
                result = forecast(stages[kind], cvar.Settings(method, window, level, tail))
                forecasts, backtest = result.forecasts, cvar.compare({method: result}).loc[method]
                violated = forecasts[forecasts["violation"] & forecasts["es"].notna()]
                yield {
                    "method": method,
                    "level": level,
                    "rate": backtest["rate"],
                    "loss": backtest["loss_ratio"],
                    "shortfall": violated["return"].mean() / (violated["es"].mean() or np.nan),
                    "sticky": (forecasts["fallback"] == "sticky").any(),
                    "finite": np.isfinite([*forecasts["var"], result.next_forecast.var]).all(),
                }


def by_level(rows: pd.DataFrame, column: str, statistic: str, style: str) -> list[str]:
    return [format(value, style) for value in rows.groupby("level")[column].agg(statistic)]


def wfp_markets() -> None:
    """Short, mostly sticky retail prices, whose forecasts end in the inflation of 2021."""
    rows = []
    for name, prices in data.read_all(
        shared_path("wfp_pakistan_hxl.csv", "exports")
    ).series.items():
        if name.endswith("(usdprice)"):
            continue
        with suppress(data.InputError):
            result = cvar.run(prices.series)
            table = cvar.compare({"default": result})
            sticky = (result.forecasts["fallback"] == "sticky").any()
            rows.append(
                [sticky, len(result.forecasts), *table["rate"], table.loc["default", "loss_ratio"]]
            )
    markets = pd.DataFrame(rows, columns=["sticky", "forecasts", "rate", "historical", "loss"])
    print_table(
        [
            "WFP Pakistan, Hill, rises, 95%",
            "Median forecasts",
            "Violations",
            "Historical simulation's",
            "Mean loss",
            "Worst loss",
            "Loss over 1.25",
        ],
        (
            [
                f"{'Sticky' if sticky else 'Others'} ({len(group)})",
                f"{group['forecasts'].median():.0f}",
                f"{group['rate'].mean():.1%}",
                f"{group['historical'].mean():.1%}",
                f"{group['loss'].mean():.2f}",
                f"{group['loss'].max():.2f}",
                (group["loss"] > 1.25).sum(),
            ]
            for sticky, group in markets.groupby("sticky")
        ),
    )


def main() -> None:
    ifpri_corn()
    wfp_markets()
    runs = pd.DataFrame(
        {"group": group, "name": name, **score}
        for group, series in real_series().items()
        for name, prices in series.items()
        for score in scores(prices)
    )
    figures = [
        ("Violations", "rate", ".1%"),
        ("Loss", "loss", ".2f"),
        ("Shortfall", "shortfall", ".2f"),
    ]
    print_table(
        [
            "Series",
            "Method",
            *(f"{title}, {level:.0%}" for title, _, _ in figures for level in LEVELS),
        ],
        (
            [f"{group} ({rows['name'].nunique()})", method]
            + [cell for _, name, style in figures for cell in by_level(rows, name, "mean", style)]
            for (group, method), rows in runs.groupby(["group", "method"], sort=False)
        ),
    )
    sticky = runs[runs["sticky"] & (runs["group"] == "Monthly")]
    print_table(
        [
            f"Sticky monthly series ({sticky['name'].nunique()})",
            *(f"{title} loss, {level:.0%}" for title in ("Mean", "Worst") for level in LEVELS),
        ],
        (
            [method, *by_level(rows, "loss", "mean", ".2f"), *by_level(rows, "loss", "max", ".2f")]
            for method, rows in sticky.groupby("method", sort=False)
        ),
    )
    print(f"{runs['finite'].sum():,} of {len(runs):,} runs have a finite threshold on every date.")


if __name__ == "__main__":
    main()
