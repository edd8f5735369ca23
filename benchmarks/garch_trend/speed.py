"""Time of the trend test, in fits of arch's GARCH(1,1) to the same returns."""

from functools import partial

import numpy as np
import pandas as pd
from arch import arch_model

from benchmarks.measure import peak_megabytes, print_table, seconds, shared_frame
from engine import garch_trend

PAPER_PERIODS = garch_trend.Periods(("1994", "2006"), start="1987", end="2014")


def arch_fit_seconds(prices: pd.Series) -> float:
    returns = np.diff(np.log(prices.to_numpy()))
    standard = returns / returns.std()
    return seconds(lambda: arch_model(standard, rescale=False).fit(disp="off"), repeats=15)


def whole_panel() -> garch_trend.Panel:
    return garch_trend.run_panel(shared_frame("pink_sheet_2026.csv"), periods=PAPER_PERIODS)


def long_daily_series() -> garch_trend.Result:
    return garch_trend.run(shared_frame("eia_spot_daily.csv")["brent"])


def main() -> None:
    monthly = shared_frame("pink_sheet_2026.csv").tail(601)
    cases = {f"{name}, 600 months": monthly[name] for name in ("maize", "cocoa", "beef", "urea")}
    brent = shared_frame("eia_spot_daily.csv")["brent"].dropna()
    cases[f"brent, {len(brent) - 1:,} days"] = brent
    garch_trend.run(monthly["maize"], garch_trend.Settings(bootstrap=1))  # compile, and import

    rows = []
    for name, prices in cases.items():
        ours, peer = seconds(partial(garch_trend.run, prices)), arch_fit_seconds(prices)
        rows.append([name, f"{ours:.2f} s", f"{peer * 1000:.1f} ms", f"{ours / peer:.0f}"])
    print_table(["Series", "`run`, 499 draws", "One arch fit", "In arch fits"], rows)

    fitted = len(whole_panel().results)
    panel, peer = seconds(whole_panel, repeats=1), arch_fit_seconds(monthly["maize"])
    print_table(
        ["Panel", "Series-periods fitted", "Time", "In arch fits of 600 months"],
        [["71 series, 3 periods, 499 draws", fitted, f"{panel:.1f} s", f"{panel / peer:,.0f}"]],
    )
    print_table(
        ["Work", "Peak memory"],
        [
            ["The whole panel", f"{peak_megabytes(whole_panel):.0f} MB"],
            ["Daily Brent", f"{peak_megabytes(long_daily_series):.0f} MB"],
        ],
    )


if __name__ == "__main__":
    main()
