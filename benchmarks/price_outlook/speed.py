"""A whole country's price outlook, against `pandas.read_csv` of its file."""

from functools import partial

import pandas as pd

from benchmarks.measure import peak_megabytes, print_table, seconds, shared_path
from engine import data, price_outlook


def _kenya(copies: int = 1) -> partial[price_outlook.Panel]:
    every = data.read_all(shared_path("wfp_kenya.csv.gz", "markets")).series
    listed = {f"{name} {copy}": each for copy in range(copies) for name, each in every.items()}
    series = {name: each.series for name, each in listed.items()}
    groups = {name: each.commodity for name, each in listed.items()}
    return partial(price_outlook.run_panel, series, groups=groups)


def _read_and_run() -> None:
    _kenya()()


def main() -> None:
    peer = seconds(partial(pd.read_csv, shared_path("wfp_kenya.csv.gz", "markets")))
    once, tenfold = seconds(_kenya()), seconds(_kenya(10), repeats=1)
    print_table(
        ["Kenya, in read_csv's time", "Ten times the series", "Peak MB"],
        [[f"{once / peer:.0f}", f"{tenfold / once:.1f}", f"{peak_megabytes(_read_and_run):.0f}"]],
    )


if __name__ == "__main__":
    main()
