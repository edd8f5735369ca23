"""The curve model against its paper, on simulated truth, and out of sample on four markets.

Run as `python -m benchmarks.curve.accuracy`.
"""

import numpy as np
import pandas as pd

from benchmarks.measure import print_table, shared_frame, shared_path
from engine import curve
from engine.curve.kalman import maximise
from engine.curve.likelihood import Observations, kalman_filter
from engine.curve.rolling import METHODS
from sample_data.make import simulated_crude_curve as simulated
from testbed.curve_files import FILES, PAPER_DATES, in_paper_dates

PAPER_FITS = {
    "Brent": (0.541, 0.306, -0.350, 0.010, 0.099, 0.010),
    "WTI": (0.468, 0.132, -0.144, 0.004, 0.075, 0.012),
}
PAPER_RATES = {"Brent": (0.0183, 0.0108, 0.0118, 0.0072), "WTI": (0.0166, 0.0103, 0.0097, 0.0056)}
SIMULATIONS = 60


def fits(panels: dict[str, pd.DataFrame]) -> None:
    rows = []
    for name, published in PAPER_FITS.items():
        rows.append([name, "the paper", *(f"{value:.3f}" for value in published)])
        for estimator in ("least_squares", "transition", "kalman"):
            fit = curve.fit(panels[f"{name}, paper's dates"], curve.Settings(estimator))
            pairs = zip(fit.params, fit.std_errors, strict=True)
            cells = [f"{value:.3f} ({error:.3f})" for value, error in pairs]
            rows.append([name, f"`{estimator}`", *cells, f"{fit.rmse:.4f}"])
    print_table(["Paper's dates", "Fit", "κ", "b₁", "b₂", "b₃", "b₄", "RMSE"], rows)


def weekly_likelihood() -> None:
    log_price = np.log(shared_frame("ss2000_wti_weekly.csv").to_numpy())
    maturity = np.broadcast_to(np.array([1, 5, 9, 13, 17]) / 12, log_price.shape)
    steps = np.full(len(log_price), 5 / 265)
    seen = Observations.from_table(log_price, maturity, steps, np.arange(5))
    theta = np.array([1.49, 0.286, 0.157, -0.0125, 0.0115, 0.145, 0.3, 0.042, 6e-3, 3e-3, 0, 4e-3])
    best = maximise(seen, kappa=1.0, error=0.01)
    print_table(
        ["Schwartz and Smith's weekly WTI", "Log-likelihood", "κ"],
        [
            ("At their estimates", f"{kalman_filter(theta, seen)[0].sum():.2f}", "1.49"),
            ("At our maximum", f"{best.loglik:.2f}", f"{best.theta[0]:.2f}"),
        ],
    )


def recovery() -> None:
    truth = np.array([simulated.KAPPA, simulated.B1, simulated.B2, simulated.B3, simulated.B4])
    dates = pd.bdate_range("2015-01-01", periods=1500)
    panels = [simulated.simulate(dates, 13, seed) for seed in range(SIMULATIONS)]
    rows = [["truth", *(f"{value:.3f}" for value in truth)]]
    for estimator in ("least_squares", "transition", "kalman"):
        found = [curve.fit(panel, curve.Settings(estimator)) for panel in panels]
        estimates = np.array([fit.params for fit in found])
        covered = np.abs(estimates - truth) < 1.96 * np.array([fit.std_errors for fit in found])
        pairs = zip(np.median(estimates, axis=0), covered.mean(axis=0), strict=True)
        rows.append([f"`{estimator}`", *(f"{value:.3f} ({share:.0%})" for value, share in pairs)])
    title = f"{SIMULATIONS} simulated panels: median (95% intervals that hold the truth)"
    print_table([title, "κ", "b₁", "b₂", "b₃", "b₄"], rows)


def exceedances(results: dict[str, curve.Result]) -> None:
    rows = []
    for name, result in results.items():
        market, _, dates = name.partition(", ")
        if dates:
            rows.append([name, "the paper", *(f"{rate:.2%}" for rate in PAPER_RATES[market]), ""])
        for method in METHODS:
            table = result.comparison.query("method == @method and level >= 0.99")
            rates = [f"{rate:.2%}" for rate in table["rate"]]
            rows.append([name, method, *rates, f"{table['p_value'].min():.3f}"])
    levels = ["Long 99%", "Long 99.5%", "Short 99%", "Short 99.5%"]
    print_table(["Exceedances", "Shocks", *levels, "Least Kupiec p"], rows)


def spreads(results: dict[str, curve.Result]) -> None:
    """Long the second contract and short the sixth, one lot each, on every second date."""
    rows = []
    for name in FILES:
        result, hits = results[name], []
        panel = result.panel
        changes = panel.later(panel.price, 2) - panel.price
        for row in range(result.history.first, len(panel.dates), 2):
            profit = changes[row, 1] - changes[row, 5]
            if np.isfinite(profit):
                near, far = panel.labels[panel.contract[row, [1, 5]]]
                risks = [
                    curve.position_risk(
                        result, {near: 1, far: -1}, date=panel.dates[row], shocks=shocks
                    )
                    for shocks in ("filtered", "normal")
                ]
                hits.append([-profit > risk.measures.at[0.99, "var"] for risk in risks])
        rows.append([name, f"{len(hits):,}", *(f"{rate:.2%}" for rate in np.mean(hits, axis=0))])
    print_table(["Calendar spread, 99% exceedances", "Dates", "Filtered", "Normal"], rows)


def main() -> None:
    panels = {name: pd.read_csv(shared_path(file)) for name, file in FILES.items()}
    for name in PAPER_DATES:
        panels[f"{name}, paper's dates"] = in_paper_dates(name, panels[name])
    fits(panels)
    weekly_likelihood()
    recovery()
    results = {name: curve.run(panels[name]) for name in sorted(panels)}
    exceedances(results)
    spreads(results)


if __name__ == "__main__":
    main()
