"""How often each probability on the Decomposition page held."""

from collections import defaultdict
from functools import cache

import numpy as np
import pandas as pd

from benchmarks.measure import shared_frame
from benchmarks.structural.origins import AHEAD, origins
from benchmarks.tally import Held
from engine.structural import Settings, parts, run
from engine.structural.fitting import fit_sample
from engine.structural.series import prepare
from engine.structural.smoothing import smooth
from sample_data.make.simulated_known_parts import BREAKS, OUTLIERS, true_parts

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


def _on_real_prices() -> list[Held]:
    table = _outcomes()
    random = table[table.random]
    groups = {"(random origins)": random, "(after turbulent years)": table[table.turbulent]}
    rows = []
    for at, group in groups.items():
        for level in parts.INTERVALS:
            statement, share = "The price is in its interval", group[f"inside_{level}"].mean()
            rows.append(Held(statement, "Pink Sheet", level / 100, share, len(group), at))
    for part, promised in (("trend", 0.75), ("slope", 0.7)):
        statement, share = f"The last {part}, once revised, is in its band", random[part] < Z_95
        rows.append(Held(statement, "Pink Sheet", promised, share.mean(), len(random)))
    turned = random.turned[random.clear]
    statement = "A clear direction of the trend is later reversed"
    return [*rows, Held(statement, "Pink Sheet", 0.25, turned.mean(), len(turned))]


def _on_known_parts(draws: int = 20) -> list[Held]:
    inside: dict[str, list[float]] = defaultdict(list)
    for seed in range(1, draws + 1):
        truth = true_parts(seed, 480)
        result = run(np.exp(truth.sum(axis=1)))
        truth["trend"] += truth["breaks"]
        for part in ("trend", "season", "cycle"):
            miss = (result.components[part] - truth[part]).abs() / result.std_errors[part]
            inside[part].append((miss < Z_95).mean())
        found = result.interventions.drop_duplicates("date").set_index("date")
        planted = pd.Series(BREAKS | OUTLIERS).rename(pd.Timestamp)
        miss = (found.effect - planted).abs() / found.std_error
        inside["breaks"] += list(miss[planted.index] < Z_95)
    statement, data = "The true part is in its band", "Simulated, 40 years"
    return [
        Held(statement, data, 0.95, float(np.mean(hits)), len(hits), f"({part})")
        for part, hits in inside.items()
    ]


def _false_seasons(draws: int = 100) -> Held:
    rng, dates = np.random.default_rng(0), pd.date_range("2000", periods=120, freq="MS")
    walks = (pd.Series(np.exp(rng.normal(0, 0.05, 120).cumsum()), dates) for _ in range(draws))
    share = np.mean([bool((season := run(walk).season) and season.real) for walk in walks])
    data = "Random walks, 10 years"
    return Held("A season is found where there is none", data, 0.05, float(share), draws)


def held() -> list[Held]:
    return [*_on_real_prices(), *_on_known_parts(), _false_seasons()]
