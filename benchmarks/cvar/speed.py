"""The early warning's speed against statsmodels and SciPy, and its growth with the history."""

import warnings
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from benchmarks.measure import gain_of_two_cores, peak_megabytes, print_table, seconds, shared_frame
from engine import cvar
from engine.cvar.model import forecast
from engine.cvar.settings import METHODS
from engine.cvar.stage import first_stage
from engine.threads import on_every_core

WINDOWS = 8000


def simulated_prices(size: int) -> pd.Series:
    returns = 0.01 * np.random.default_rng(0).standard_t(4, size)
    return pd.Series(np.exp(returns.cumsum()), pd.date_range("1800-01-01", periods=size))


def peer_seconds(window: int) -> float:
    """One two-step window by KernelReg, twice with a fixed bandwidth, and genpareto.fit."""
    from scipy.stats import genpareto  # kept out of the processes whose memory is measured
    from statsmodels.nonparametric.kernel_regression import KernelReg

    returns = np.diff(np.log(simulated_prices(window + 2)))
    x, y = returns[:-1], returns[1:]
    bandwidth = [1.06 * x.std() * window**-0.2]

    def one_window() -> None:
        residuals = y - KernelReg(y, x, "c", bw=bandwidth).fit()[0]
        variance = KernelReg(residuals**2, x, "c", bw=bandwidth).fit()[0]
        top = np.sort(residuals / np.sqrt(np.maximum(variance, 1e-5)))[-round(window**0.79) - 1 :]
        genpareto.fit(top[1:] - top[0], floc=0)

    with warnings.catch_warnings(action="ignore"):
        return seconds(one_window, repeats=5)


def two_step(window: int, windows: int) -> None:
    cvar.run(simulated_prices(window + 1 + windows), cvar.Settings("two_step", window))


def against_the_peer() -> None:
    rows = []
    for window in (270, 2000):
        ours, peer = seconds(partial(two_step, window, WINDOWS)) / WINDOWS, peer_seconds(window)
        rows.append(
            [f"{window:,}", f"{1e3 * ours:.3f}", f"{1e3 * peer:.0f}", f"{peer / ours:,.0f}"]
        )
    print_table(["Window", "Ours (ms)", "statsmodels and SciPy (ms)", "Times faster"], rows)


def with_the_history() -> None:
    runs = {windows: partial(two_step, 2000, windows) for windows in (WINDOWS, 10 * WINDOWS)}
    times = {windows: seconds(work, repeats=2) for windows, work in runs.items()}
    print_table(
        ["Windows of 2,000", "Seconds", "Relative", "Peak memory (MB)"],
        (
            [
                f"{windows:,}",
                f"{times[windows]:.2f}",
                f"{times[windows] / times[WINDOWS]:.1f}",
                f"{peak_megabytes(work):.0f}",
            ]
            for windows, work in runs.items()
        ),
    )


def on_a_new_level() -> None:
    prices = simulated_prices(2001 + WINDOWS)
    kernel, garch = (
        partial(first_stage, prices, "kernel", 2000),
        partial(first_stage, prices, "garch", 1000),
    )
    rows = []
    for fit, methods in [(kernel, METHODS[:-1]), (garch, METHODS[-1:])]:
        stage, first = fit(), seconds(fit, repeats=1)
        for method in methods:
            again = seconds(partial(forecast, stage, cvar.Settings(method, level=0.99)))
            rows.append([method, f"{first:.2f}", f"{again:.2f}", f"{again / first:.0%}"])
    print_table([f"{len(prices):,} days", "First stage (s)", "New level (s)", "Share"], rows)


def arch_seconds() -> float:
    """One of arch's fits of 1,000 days."""
    from arch import arch_model

    returns = 100 * np.diff(np.log(shared_frame("eia_spot_daily.csv").iloc[:, 0].dropna()[:1001]))
    return seconds(lambda: arch_model(returns, mean="ar", lags=1).fit(disp="off"), repeats=7)


def against_arch() -> None:
    filtered = partial(cvar.run, simulated_prices(10_000), cvar.Settings("filtered"))
    numbers = np.random.default_rng(0).normal(size=(16, 10**6))
    works: dict[str, Callable[[], object]] = {
        "Filtered, 10,000 days": filtered,
        "Two-step, 10,000 days": partial(two_step, 2000, WINDOWS),
        "NumPy's sines, the most that two cores give": lambda: list(on_every_core(np.sin, numbers)),
    }
    peer = arch_seconds()
    print_table(
        ["Work", "In arch fits", "Two cores over one"],
        [
            [name, f"{seconds(w) / peer:.1f}", f"{gain_of_two_cores(w):.2f}"]
            for name, w in works.items()
        ],
    )


if __name__ == "__main__":
    against_arch()
    against_the_peer()
    with_the_history()
    on_a_new_level()
