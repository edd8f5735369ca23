"""The curve's daily backtest against a plain NumPy loop, and its likelihood against statsmodels'.

Run as `python -m benchmarks.curve_speed`.
"""

import time

import numpy as np
import pandas as pd
from statsmodels.tsa.statespace.kalman_filter import KalmanFilter

from benchmarks.measure import peak_megabytes, print_table, seconds, shared_frame, shared_path
from engine import curve
from engine.curve.kalman import error_groups
from engine.curve.likelihood import PRIOR_VARIANCE, Observations, kalman_filter, reduced_form
from engine.curve.panel import Panel, read_panel
from engine.curve.tails import LEVELS

WINDOW, HORIZON, DRAWS = 500, 2, 10_000
PUBLISHED = np.array([1.49, 0.286, 0.157, -0.0125, 0.0115, 0.145, 0.3])


def brent() -> pd.DataFrame:
    return pd.read_csv(shared_path("brent_curve.csv.gz"))


def run_brent() -> curve.Result:
    return curve.run(brent())


def plain_loop(panel: Panel, kappa: float) -> np.ndarray:
    """The paper's recipe: each day refit, draw normal shocks, and sort. Gives the long 99% VaR.

    What does not depend on the window is done once, outside the loop, as a careful user would.
    """
    rng, step = np.random.default_rng(0), panel.step
    log_price, decay = panel.log_price, np.exp(-kappa * panel.maturity)
    used = np.isfinite(log_price)
    terms = np.nan_to_num(np.stack([log_price, 1 - decay**2, panel.maturity], axis=2))
    loadings = np.nan_to_num(np.stack([used, decay], axis=2))
    slopes = np.linalg.pinv(loadings) @ terms
    residuals = terms - loadings @ slopes
    changes = np.stack([panel.later(residuals[..., k], HORIZON) for k in range(3)], 2) - residuals
    persistence = np.exp(-kappa * step)
    tails = np.round(DRAWS * (1 - np.array(LEVELS))).astype(int)
    forecasts = []
    for row in range(WINDOW - 1, len(panel.dates)):
        window, held = slice(row + 1 - WINDOW, row + 1), used[row]
        stacked = residuals[window].reshape(-1, 3)
        b1, b3 = np.linalg.lstsq(stacked[:, 1:], stacked[:, 0])[0]
        mix = np.array([1, -b1, -b3])
        long, short = (slopes[window] @ mix).T
        innovations = np.stack([np.diff(long), short[1:] - persistence * short[:-1]])
        b4, b2 = innovations[0].mean() / step, -innovations[1].mean() / (1 - persistence)
        known = np.nan_to_num(changes[window][:-HORIZON, held] @ mix)
        shocks = rng.multivariate_normal([0, 0], np.cov(innovations), (HORIZON, DRAWS)).sum(axis=0)
        now = panel.maturity[row, held]
        ends = np.stack([now, np.maximum(now - HORIZON * step, 0)])
        end_decay = np.exp(-kappa * ends)
        before, after = b1 * (1 - end_decay**2) + b2 * (1 - end_decay) + b3 * ends
        returns = rng.standard_normal((now.size, DRAWS)) * known.std(axis=0)[:, None]
        returns += shocks[:, 0] + np.outer(end_decay[1], shocks[:, 1])
        returns += (b4 * HORIZON * step + after - before)[:, None]
        profits = np.sort(np.expm1(returns), axis=1)
        measures = [
            (losses[:, tail - 1], losses[:, :tail].mean(axis=1))
            for losses in (-profits[:, : tails[0]], profits[:, : -tails[0] - 1 : -1])
            for tail in tails
        ]
        forecasts.append(measures[LEVELS.index(0.99)][0].copy())
    return np.concatenate(forecasts)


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


def statsmodels_filter(
    theta: np.ndarray, log_price: np.ndarray, maturity: np.ndarray, step: float, groups: np.ndarray
) -> KalmanFilter:
    """The same model in statsmodels. A single row of maturities makes it time-invariant."""
    kappa, b1, b2, b3, drift = reduced_form(theta)
    short, long, correlation = theta[1], theta[5], theta[6]
    maturity = np.nan_to_num(maturity).T
    decay, persistence = np.exp(-kappa * maturity), np.exp(-kappa * step)
    cross = correlation * short * long * (1 - persistence) / kappa
    noise = np.array(
        [[long**2 * step, cross], [cross, short**2 * (1 - persistence**2) / (2 * kappa)]]
    )
    transition = np.diag([1, persistence])
    model = KalmanFilter(log_price.shape[1], 2)
    model.bind(np.ascontiguousarray(log_price))
    model["design"] = np.stack([np.ones_like(decay), decay], axis=1)
    model["obs_intercept"] = b1 * (1 - decay**2) + b2 * (1 - decay) + b3 * maturity
    model["obs_cov"] = np.diag(theta[7:][groups] ** 2)
    model["transition"], model["selection"], model["state_cov"] = transition, np.eye(2), noise
    model["state_intercept"] = np.array([drift * step, 0])
    model.initialize_known(
        np.array([log_price[0, 0] + drift * step, 0]), PRIOR_VARIANCE * transition**2 + noise
    )
    return model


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
