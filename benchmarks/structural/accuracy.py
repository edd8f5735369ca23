"""The decomposition against its paper, simulated truth, statsmodels and a random walk.

Name studies to run only those: `python -m benchmarks.structural.accuracy paper planted`.
"""

import sys
from collections.abc import Callable

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from benchmarks.measure import print_table, shared_frame
from engine.errors import InputError
from engine.structural import Result, Settings, run
from engine.structural.holdout import Holdout, holdout_test
from engine.structural.series import prepare
from sample_data.make.simulated_known_parts import BREAKS, OUTLIERS, true_parts
from testbed.structural_peer import PAPER, PAPER_END, default_fit, peer_model

DRAWS = 40


def ranks(result: Result, dates: dict[str, float], kind: str) -> list[int]:
    """Where each date stands, within a month, among those found of its kind; 0 if it is not."""
    found = result.interventions.query("kind == @kind")
    near = [found.index[(found.date - pd.Timestamp(date)).abs().dt.days <= 31] for date in dates]
    return [int(rows[0]) + 1 if len(rows) else 0 for rows in near]


def paper() -> None:
    rows = []
    for name, known in PAPER.items():
        prices = shared_frame("pink_sheet_2016.csv")[name][:PAPER_END]
        given = Settings(tuple(known["breaks"]), tuple(known["outliers"]), detect=False, holdout=24)
        result, automatic = run(prices, given), run(prices)
        assert result.holdout is not None
        effects = result.interventions.set_index("date").effect
        printed = known["breaks"] | known["outliers"]
        places = ranks(automatic, known["breaks"], "break") + ranks(
            automatic, known["outliers"], "outlier"
        )
        rows.append(
            (
                name.replace("_", " "),
                f"{result.cycle_period:.2f} ({known['period']})",
                f"{result.holdout.cycle_period:.2f} ({known['period_to_2014']})",
                f"{result.damping:.4f} ({known['damping']})",
                f"{result.final_state.estimate['level']:.3f} ({known['level']})",
                f"{max(abs(effects[pd.Timestamp(d)] - e) for d, e in printed.items()):.4f}",
                f"{max(places)} of {len(automatic.interventions)}",
            )
        )
    headers = ["Ours (paper)", "Period", "Period to 2014-08", "Damping", "Final level"]
    print_table([*headers, "Largest gap in an effect", "Lowest rank when detected"], rows)


def planted() -> None:
    rows = []
    for name, months, planting, heavy in [
        ("Two breaks and an outlier", 480, True, False),
        ("Nothing planted", 800, False, False),
        ("Nothing planted, t(5) noise as large as the cycle's shocks", 480, False, True),
    ]:
        hits, false = [], []
        for seed in range(1, DRAWS + 1):
            parts = true_parts(seed, months)
            if heavy:
                parts["noise"] = (
                    0.025 * np.sqrt(0.6) * np.random.default_rng([seed, 1]).standard_t(5, months)
                )
            kept = parts if planting else parts.drop(columns=["breaks", "outliers"])
            result = run(np.exp(kept.sum(axis=1)))
            places = ranks(result, BREAKS, "break") + ranks(result, OUTLIERS, "outlier")
            hits.append(sum(map(bool, places)) if planting else 0)
            false.append(len(result.interventions) - hits[-1])
        found = f"{sum(hits)} of {3 * DRAWS}" if planting else ""
        rows.append((name, months, found, f"{np.mean(false):.2f}"))
    print_table([f"{DRAWS} simulated series", "Months", "Found", "False, a series"], rows)


def verdicts() -> None:
    """How often a cycle or a season is called real."""

    def with_cycle(rng: np.random.Generator, size: int) -> np.ndarray:
        parts = true_parts(int(rng.integers(2**31)), size)
        return parts[["trend", "season", "cycle", "noise"]].sum(axis=1).to_numpy()

    processes: dict[str, Callable[[np.random.Generator, int], np.ndarray]] = {
        "Random walk": lambda rng, size: rng.normal(0, 0.05, size).cumsum(),
        "Monthly means of a daily random walk": lambda rng, size: (
            rng.normal(0, 0.01, 21 * size).cumsum().reshape(size, 21).mean(axis=1)
        ),
        "AR(1), 0.9": lambda rng, size: lfilter([1], [1, -0.9], rng.normal(0, 0.05, size)),
        "Line and noise": lambda rng, size: 0.002 * np.arange(size) + rng.normal(0, 0.05, size),
        "A true 48-month cycle and season": with_cycle,
    }
    rows = []
    for name, process in processes.items():
        rng, dates = np.random.default_rng(0), pd.date_range("1970", periods=480, freq="MS")
        results = [run(pd.Series(np.exp(process(rng, 480)), dates)) for _ in range(DRAWS)]
        cycles = [result.cycle.verdict for result in results if result.cycle]
        seasons = sum(result.season.real for result in results if result.season)
        rows.append((name, cycles.count("real"), cycles.count("tentative"), seasons))
    headers = ["Real cycle", "Tentative cycle", "Real season"]
    print_table([f"{DRAWS} series of 40 years", *headers], rows)


def pink_sheet() -> None:
    rows, refused = {}, []
    for name, prices in shared_frame("pink_sheet_2026.csv").items():
        try:
            result = run(prices)
        except InputError as error:
            refused.append(f"{name}: {error}")
            continue
        rows[name] = {
            "converged": result.converged,
            "gap": (result.components.sum(axis=1) - result.values).abs().max(),
            "lead": result.loglik - default_fit(peer_model(result)).llf,
        }
    table = pd.DataFrame.from_dict(rows, "index")
    lead = table.lead
    print_table(
        ["Pink Sheet, 2026", ""],
        [
            ("Results, refusals", f"{len(table)}, {len(refused)}"),
            ("Converged", table.converged.sum()),
            ("Largest gap between the components' sum and the log price", f"{table.gap.max():.0e}"),
            (
                "Log-likelihood over statsmodels' default start: least, median, most",
                f"{lead.min():.4f}, {lead.median():.2f}, {lead.max():.1f}",
            ),
            ("Series where statsmodels ends higher", ", ".join(lead.index[lead < -1e-4]) or "none"),
        ],
    )
    for reason in refused:
        print(reason)


def held_out(prices: pd.Series) -> Holdout | None:
    """`run(...).holdout`, without the cost of fitting the full sample too."""
    settings = Settings(holdout=24)
    return holdout_test(prepare(prices, settings, None)[0], settings)[0]


def forecasts() -> None:
    frame, rows = shared_frame("pink_sheet_2026.csv"), []
    for end in ("2016", "2026"):
        tests = [
            test
            for _, prices in frame[:end].items()
            if prices.count() >= 144 and (test := held_out(prices))
        ]
        ratios = pd.Series([test.error_ratio for test in tests]).dropna()
        paths = pd.concat(test.forecasts for test in tests).dropna()
        rows.append(
            (
                f"{frame[:end].index[-1]:%Y-%m}",
                len(tests),
                f"{ratios.median():.2f}",
                f"{(ratios < 1).mean():.0%}",
                f"{paths.price.between(paths.lower_80, paths.upper_80).mean():.0%}",
                f"{paths.price.between(paths.lower_95, paths.upper_95).mean():.0%}",
            )
        )
    headers = ["24 months to", "Series", "Median error over a random walk's", "Beat it"]
    print_table([*headers, "Inside 80%", "Inside 95%"], rows)


if __name__ == "__main__":
    studies = {study.__name__: study for study in (paper, planted, verdicts, pink_sheet, forecasts)}
    for chosen in sys.argv[1:] or studies:
        studies[chosen]()
