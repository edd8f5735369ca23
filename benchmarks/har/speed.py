"""The whole backtest on cocoa against the HAR-QR refits alone in statsmodels' QuantReg."""

import warnings
from functools import partial
from itertools import product

import numpy as np

from benchmarks.measure import peak_megabytes, print_table, seconds, shared_frame
from engine import har
from engine.har.history import History, prepare
from engine.har.quantile_regression import fit_windows

SAMPLED_DATES = 10
LEAST_RATIO = 100
MOST_MEGABYTES = 1024


def whole_grid() -> None:
    har.run(shared_frame("cocoa_bars.csv"), climate=shared_frame("oni.csv").iloc[:, 0])


def refit_seconds(history: History) -> tuple[int, float, float]:
    """The number of refits, our time for all of them, and QuantReg's, scaled up from a sample."""
    from statsmodels.regression.quantile_regression import QuantReg

    refits, ours, theirs = 0, 0.0, 0.0
    for horizon, quantile in product(history.settings.horizons, history.settings.quantiles):
        windows = history.windows(horizon)
        design, target = history.design[windows.rows], history.realized(horizon)[windows.rows]
        refits += len(windows.stops)
        ours += seconds(
            partial(fit_windows, design, target, quantile, windows.starts, windows.stops)
        )
        for part in np.array_split(windows.stops, SAMPLED_DATES):
            stop = part[len(part) // 2]
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # it often reaches its iteration cap
                fit = partial(QuantReg(target[:stop], design[:stop]).fit, quantile)
                theirs += len(part) * seconds(fit, repeats=1)
    return refits, ours, theirs


def main() -> None:
    bars, oni = shared_frame("cocoa_bars.csv"), shared_frame("oni.csv").iloc[:, 0]
    har.run(bars[:900])  # imports and compilation
    refits, ours, theirs = refit_seconds(prepare(bars, har.Settings()))
    whole = seconds(lambda: har.run(bars))
    times = {
        f"QuantReg, {refits:,} refits (from a sample)": theirs,
        "The same refits by the warm-started simplex": ours,
        "`run`, all six models and their scores": whole,
        "`run` with ENSO": seconds(lambda: har.run(bars, climate=oni), repeats=1),
    }
    print_table(
        ["Work", "Seconds", "Times faster than QuantReg's refits"],
        [[name, f"{time:,.2f}", f"{theirs / time:,.0f}"] for name, time in times.items()],
    )
    today, megabytes = seconds(lambda: har.outlook(bars)), peak_megabytes(whole_grid)
    print_table(
        ["Measure", "Value"],
        [
            ["`outlook`, today alone", f"{today:.2f} s, {today / whole:.1%} of `run`"],
            ["Peak memory of `run` with ENSO", f"{megabytes:,.0f} MB"],
        ],
    )
    if theirs / whole < LEAST_RATIO or megabytes > MOST_MEGABYTES:
        raise SystemExit(f"Missed a target: {LEAST_RATIO} times faster, within 1 GB.")


if __name__ == "__main__":
    main()
