"""Known answers, and the size and power of the trend test beside the textbook one's.

The simulation is five million fits and takes some 20 minutes. Each row is also written to
standard error as it ends, the four with a target first; see --cases and --series.
"""

import argparse
import sys
from itertools import product

import numpy as np

from benchmarks.measure import print_table, shared_frame
from engine import garch_trend
from testbed.garch_trend import PAPER_PERIODS, likelihood_gains, simulate_prices

LEVEL = 0.05
# Months, persistence, growth of the constant, and whether the shocks are t(5).
CASES = (
    *product([300], [0.7], [1], [False, True]),
    *product([600], [0.7], [5], [False, True]),
    *product([300], [0.85], [1], [False, True]),
    *product([600], [0.85], [5], [False, True]),
    *product([100], [0.7], [1, 5], [True]),
)


def known_answer() -> None:
    fit = garch_trend.fit_variance(shared_frame("dem2gbp.csv")["ret"] + 0.00619041, "garch")
    ours = [*fit.params["estimate"], fit.loglik]
    print_table(
        ["`dem2gbp.csv`", "Constant", "Clustering", "Persistence", "Log-likelihood"],
        [
            ["Fiorentini, Calzolari and Panattoni", 0.0107613, 0.153134, 0.805974, -1106.608],
            ["Ours", *(f"{value:.6g}" for value in ours[:3]), f"{ours[3]:.3f}"],
        ],
    )


def nesting() -> None:
    prices, rows = shared_frame("pink_sheet_2026.csv"), []
    for first, last in PAPER_PERIODS:
        gains = np.array(likelihood_gains(prices.loc[first:last]))
        rows.append([f"{first}–{last}", gains.size, np.sum(gains < -1e-9), f"{gains.min():.1e}"])
    print_table(["Period", "Series", "Trend model below GARCH(1,1)", "Least gain"], rows)


def rejections(case: int, series: int) -> list[str]:
    months, persistence, growth, heavy_tails = CASES[case]
    outcomes = []
    for seed in range(case * 1_000_000, case * 1_000_000 + series):
        prices = simulate_prices(months, persistence, growth, heavy_tails, seed)
        result = garch_trend.run(prices, garch_trend.Settings(seed=seed + 500_000))
        counts = growth == 1 or result.direction == "rising"  # the wrong sign is no discovery
        p_values = np.array([result.trend_p_value, result.test.textbook_p_value])
        outcomes.append([*((p_values <= LEVEL) & counts), bool(result.bounds)])
    return [
        "none" if growth == 1 else f"{growth}-fold",
        str(months),
        str(persistence),
        "t(5)" if heavy_tails else "normal",
        *(f"{share:.1%}" for share in np.mean(outcomes, axis=0)),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--series", type=int, default=500, help="simulated series in each case")
    parser.add_argument("--cases", type=int, nargs="+", default=range(len(CASES)), help="from 0")
    given = parser.parse_args()
    known_answer()
    nesting()
    headers = ["Trend", "Months", "Persistence", "Shocks", "Bootstrap", "Textbook", "On a bound"]
    rows = []
    for case in given.cases:
        rows.append(rejections(case, given.series))
        print(f"Case {case}: {' | '.join(rows[-1])}", file=sys.stderr, flush=True)
    print_table(headers, rows)


if __name__ == "__main__":
    main()
