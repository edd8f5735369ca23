"""The curve's daily backtest against a plain NumPy loop, and its likelihood against statsmodels'.

Run as `python -m benchmarks.curve.speed`.
"""

import time

import numpy as np
import pandas as pd

from benchmarks.measure import peak_megabytes, print_table, seconds, shared_frame, shared_path
from engine import curve
from engine.curve.kalman import error_groups
from engine.curve.likelihood import Observations, kalman_filter
from engine.curve.panel import read_panel
from testbed.curve_peers import plain_loop, statsmodels_filter

PUBLISHED = np.array([1.49, 0.286, 0.157, -0.0125, 0.0115, 0.145, 0.3])


def brent() -> pd.DataFrame:
    return pd.read_csv(shared_path("brent_curve.csv.gz"))


def run_brent() -> curve.Result:
    return curve.run(brent())


def backtest() -> None:
    data, result = brent(), run_brent()
    ours = seconds(lambda: curve.run(data))
    start = time.process_time()
    simulated = plain_loop(result.panel, result.history.kappa)
    plain = time.process_time() - start
    ratio = result.forecasts.table("normal")["var"].to_numpy() / simulated
    lots = dict.fromkeys(result.curve_on().index, 1)
    print_table(
        [f"Brent, {simulated.size:,} forecasts", "Measured"],
        [
            ("Plain NumPy loop: normal shocks, κ given", f"{plain:.1f} s"),
            ("`curve.run`: the fit, three methods and all their tests", f"{ours:.2f} s"),
            ("Times faster", f"{plain / ours:.1f}"),
            ("Peak memory of a process that runs it", f"{peak_megabytes(run_brent):.0f} MB"),
            ("Closed-form over simulated 99% value at risk: median", f"{np.median(ratio):.3f}"),
            (
                "The same: 5th and 95th percentiles",
                " and ".join(f"{value:.3f}" for value in np.quantile(ratio, [0.05, 0.95])),
            ),
            (
                "Risk of a position in all 36 contracts",
                f"{1000 * seconds(lambda: curve.position_risk(result, lots)):.0f} ms",
            ),
        ],
    )


def likelihood_row(
    name: str,
    log_price: np.ndarray,
    maturity: np.ndarray,
    step: float,
    errors: list[float],
    repeats: int,
) -> list[str]:
    theta, groups = np.array([*PUBLISHED, *errors]), error_groups(log_price.shape[1])
    seen = Observations.from_table(
        log_price, np.broadcast_to(maturity, log_price.shape), np.full(len(log_price), step), groups
    )
    peer = statsmodels_filter(theta, log_price, maturity, step, groups)
    difference = abs(kalman_filter(theta, seen)[0].sum() / peer.loglike() - 1)
    ours = seconds(lambda: [kalman_filter(theta, seen)[0].sum() for _ in range(repeats)])
    theirs = []
    for univariate in (False, True):
        peer.filter_univariate = univariate
        theirs.append(seconds(lambda: [peer.loglike() for _ in range(repeats)]))
    times = [f"{1000 * value / repeats:.2f} ms" for value in (ours, min(theirs))]
    return [name, *times, f"{min(theirs) / ours:.1f}", f"{difference:.0e}"]


def likelihood() -> None:
    weekly = np.log(shared_frame("ss2000_wti_weekly.csv").to_numpy())
    months = np.array([[1, 5, 9, 13, 17]]) / 12
    errors = [0.042, 0.006, 0.003, 0, 0.004]
    panel, _ = read_panel(brent())
    print_table(
        ["One likelihood", "Ours", "statsmodels, best filter", "Times faster", "Relative gap"],
        [
            likelihood_row("WTI, 268 weeks by 5", weekly, months, 5 / 265, errors, 200),
            likelihood_row(
                "Brent, 5,594 days by 36", panel.log_price, panel.maturity, 1 / 252, [0.01] * 6, 3
            ),
        ],
    )


if __name__ == "__main__":
    backtest()
    likelihood()
