"""A watchlist of simulated monthly series, against arch's fit of 1,000 days."""

import time
from functools import partial

import numpy as np
import pandas as pd

from benchmarks.cvar.speed import arch_seconds
from benchmarks.measure import gain_of_two_cores, print_table, seconds
from engine import watchlist


def _series(number: int) -> dict[str, pd.Series]:
    dates = pd.date_range("2010", periods=150, freq="MS")
    moves = 0.04 * np.random.default_rng(0).standard_t(5, (number, len(dates)))
    return {str(name): pd.Series(np.exp(row.cumsum()), dates) for name, row in enumerate(moves)}


def main() -> None:
    watchlist.run(_series(2))  # loads the kernels
    peer, rows = arch_seconds(), []
    for name, history in {"Today's lights, as on the page": False, "With history": True}.items():
        few, many = (partial(watchlist.run, _series(n), history=history) for n in (200, 2000))
        short, long = (seconds(work, 1, time.perf_counter) for work in (few, many))
        figures = (long, long / 2000 / peer, long / short, gain_of_two_cores(many))
        rows.append([name, *(f"{figure:.2f}" for figure in figures)])
    headers = ["Elapsed (s)", "Arch fits a series", "Over 200 series", "Two cores over one"]
    print_table(["2,000 series of 150 months", *headers], rows)


if __name__ == "__main__":
    main()
