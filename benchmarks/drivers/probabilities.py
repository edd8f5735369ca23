"""How often the pass-through's interval held a planted truth."""

from collections.abc import Mapping, Sequence

import numpy as np

from benchmarks.tally import Held
from engine import drivers
from engine.drivers.priors import shipped_priors
from testbed.drivers import USUAL, planted

_RUNS = 400


def held() -> list[Held]:
    rows = []
    prior = {name: shipped_priors().loc[name, "mean"].tolist() for name in USUAL}
    cases: dict[str, tuple[int, Mapping[str, Sequence[float]]]] = {
        "Drawn from the prior, 3 years": (3, prior),
        "The same, 15 years": (15, prior),
        "The same, the rate's mean 0.17 higher": (15, USUAL),
    }
    for name, (years, usual) in cases.items():
        inside = []
        for seed in range(_RUNS):
            price, given, truth = planted(seed, 12 * years, usual=usual)
            found = drivers.run(price, world=given["world"], rate=given["rate"]).pass_through
            true = np.concatenate(list(truth.values()))
            inside.append((found["low"] <= true) & (true <= found["high"]))
        statement = "The pass-through lies in its range"
        for (driver, months), share in zip(
            found[["driver", "months"]].to_numpy(), np.mean(inside, axis=0), strict=True
        ):
            at = f"({driver}, {months} m)"
            rows.append(Held(statement, name, 0.9, share, _RUNS, at))
    return rows
