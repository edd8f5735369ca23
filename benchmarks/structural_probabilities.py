"""How often each probability on the Decomposition page held. It takes about four minutes."""

from collections import defaultdict
from functools import cache

import numpy as np
import pandas as pd

from benchmarks.measure import print_table, shared_frame
from benchmarks.structural_origins import AHEAD, origins
from engine.structural import Settings, parts, run
from engine.structural.fitting import fit_sample
from engine.structural.series import prepare
from engine.structural.smoothing import smooth
from sample_data.make.simulated_known_parts import BREAKS, OUTLIERS, true_parts

Row = tuple[str, str, float, float, int]
Z_95 = 1.959964


def _fitted(prices: pd.Series) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """The forecast, the trend and slope, and their errors, as in `run` but without its tests."""
    sample, _ = prepare(prices, Settings(), None)
    fit = fit_sample(sample, Settings()).final
    smoothed = smooth(fit, AHEAD)
    components, slope, errors = parts.components(fit, smoothed, sample)
    return parts.forecast(fit, smoothed, sample), components.assign(slope=slope), errors


@cache
def _outcomes() -> pd.DataFrame:
    """A row for each origin, on the series that played no part in calibration."""
    frame, rows = shared_frame("pink_sheet_2026.csv"), []
    hindsight = cache(lambda name: _fitted(frame[name].dropna())[1])
    for origin in origins("test", 200, 50):
        forecast, then, errors = _fitted(origin.known)
        later = origin.later.reindex(forecast.index).dropna()
        path, final = forecast.loc[later.index], hindsight(origin.name).loc[then.index[-1]]
        row = {"random": origin.is_random, "turbulent": origin.is_turbulent}
        for level in parts.INTERVALS:
            inside = later.between(path[f"lower_{level}"], path[f"upper_{level}"])
            row |= {f"inside_{level}": inside.mean()}
        for part in ("trend", "slope"):
            row |= {part: abs(final[part] - then[part].iloc[-1]) / errors[part].iloc[-1]}
        row["clear"] = abs(then.slope.iloc[-1]) > Z_95 * errors.slope.iloc[-1]
        rows.append(row | {"turned": final.slope * then.slope.iloc[-1] < 0})
    return pd.DataFrame(rows)


def _on_real_prices() -> list[Row]:
    table = _outcomes()
    random = table[table.random]
    groups = {
        "Pink Sheet, random origins": random,
        "Pink Sheet, after two turbulent years": table[table.turbulent],
    }
    rows = [
        (
            f"The price stays in the forecast's {level}% interval, 1 to 24 months ahead",
            data,
            level / 100,
            float(group[f"inside_{level}"].mean()),
            len(group),
        )
        for data, group in groups.items()
        for level in parts.INTERVALS
    ]
    return rows + [
        (
            f"The trend's last {name}, as later revised, is in its 95% range",
            "Pink Sheet, random origins",
            0.95,
            float((random[part] < Z_95).mean()),
            len(random),
        )
        for part, name in (("trend", "level"), ("slope", "growth"))
    ]


def _on_known_parts(draws: int = 20) -> list[Row]:
    inside: dict[str, list[float]] = defaultdict(list)
    for seed in range(1, draws + 1):
        truth = true_parts(seed, 480)
        result = run(np.exp(truth.sum(axis=1)))
        truth["trend"] += truth["breaks"]
        for part in ("trend", "season", "cycle"):
            miss = (result.components[part] - truth[part]).abs() / result.std_errors[part]
            inside[f"The true {part} is in its 95% band"].append((miss < Z_95).mean())
        found = result.interventions.drop_duplicates("date").set_index("date")
        planted = pd.Series(BREAKS | OUTLIERS).rename(pd.Timestamp)
        miss = (found.effect - planted).abs() / found.std_error
        inside["A break's or outlier's true size is in its 95% range"] += list(
            miss[planted.index] < Z_95
        )
    data = "Simulated series of 40 years"
    return [(text, data, 0.95, float(np.mean(hits)), len(hits)) for text, hits in inside.items()]


def _false_seasons(draws: int = 100) -> Row:
    rng, dates = np.random.default_rng(0), pd.date_range("2000", periods=120, freq="MS")
    walks = (pd.Series(np.exp(rng.normal(0, 0.05, 120).cumsum()), dates) for _ in range(draws))
    share = np.mean([bool((season := run(walk).season) and season.real) for walk in walks])
    data = "Simulated random walks of 10 years"
    return "A season is called real where there is none", data, 0.05, float(share), draws


def held() -> list[Row]:
    """The statement, the data, the promised share, the measured share and the number of cases."""
    return [*_on_real_prices(), *_on_known_parts(), _false_seasons()]


def revisions() -> None:
    table = _outcomes().query("random")
    clear = table[table.clear]
    print_table(
        ["Later revisions of the trend's end", ""],
        [
            ("Median for the level, in standard errors", f"{table.trend.median():.2f}"),
            ("Median for the growth, in standard errors", f"{table.slope.median():.2f}"),
            ("Clear directions that changed sign", f"{clear.turned.sum()} of {len(clear)}"),
        ],
    )


if __name__ == "__main__":
    print_table(
        ["Statement", "Data", "Promised", "Held", "Cases"],
        [(text, data, f"{said:.0%}", f"{got:.1%}", n) for text, data, said, got, n in held()],
    )
    revisions()
