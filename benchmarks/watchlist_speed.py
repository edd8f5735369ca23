"""The World Bank's 71 series, against single windows of statsmodels and SciPy."""

import os
import time
from functools import partial

from benchmarks.cvar_speed import peer_seconds
from benchmarks.measure import print_table, seconds, shared_frame
from engine import watchlist


def main() -> None:
    series = dict(shared_frame("pink_sheet_2026.csv").items())
    tenfold = {f"{name} {copy}": prices for copy in range(10) for name, prices in series.items()}
    watchlist.run(series)  # loads the kernels and arch
    peer, rows, times = peer_seconds(270), [], []
    for listed in (series, tenfold):
        start = time.perf_counter()
        times.append(seconds(partial(watchlist.run, listed), repeats=1))
        elapsed = time.perf_counter() - start
        relative = times[-1] / times[0]
        rows.append(
            [
                len(listed),
                f"{times[-1]:.1f}",
                f"{elapsed:.1f}",
                f"{times[-1] / peer:.0f}",
                f"{relative:.1f}",
            ]
        )
    print_table(
        [
            "Series",
            "Processor (s)",
            f"Elapsed on {os.cpu_count()} cores (s)",
            "In peer windows",
            "Relative",
        ],
        rows,
    )


if __name__ == "__main__":
    main()
