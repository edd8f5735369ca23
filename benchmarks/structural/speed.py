"""Palm oil's automatic analysis against one default statsmodels fit."""

from functools import partial

import pandas as pd

from benchmarks.measure import peak_megabytes, print_table, seconds, shared_frame
from engine import structural
from testbed.structural_peer import PAPER, PAPER_END, default_fit, peer_model


def palm_oil() -> pd.Series:
    return shared_frame("pink_sheet_2016.csv").palm_oil[:PAPER_END]


def analyse() -> None:
    structural.run(palm_oil(), structural.Settings(holdout=24))


def main() -> None:
    prices = palm_oil()
    given = structural.Settings(breaks=tuple(PAPER["palm_oil"]["breaks"]), detect=False)
    # The paper's four breaks make a smaller and quicker peer than the eleven detected would.
    peer = seconds(partial(default_fit, peer_model(structural.run(prices, given))))
    jobs = {
        "The paper's model, several starts": partial(structural.run, prices, given),
        "Automatic analysis": partial(structural.run, prices),
        "Automatic analysis and holdout test": partial(
            structural.run, prices, structural.Settings(holdout=24)
        ),
        "Five kinds of trend on the holdout": partial(structural.compare_trends, prices),
    }
    times = {"statsmodels, the paper's model, one default fit": peer}
    times |= {name: seconds(job) for name, job in jobs.items()}
    print_table(
        ["Palm oil, 680 months", "Seconds", "Ratio to statsmodels"],
        [(name, f"{time:.2f}", f"{time / peer:.2f}") for name, time in times.items()],
    )
    print(f"Peak memory, automatic analysis and holdout test: {peak_megabytes(analyse):.0f} MB")


if __name__ == "__main__":
    main()
