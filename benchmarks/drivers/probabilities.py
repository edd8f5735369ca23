"""How often the pass-through's interval held a planted truth."""

import numpy as np

from benchmarks.tally import Held
from engine import drivers
from testbed.drivers import planted

_RUNS = 400


def held() -> list[Held]:
    rows = []
    for years in (3, 15):
        inside = []
        for seed in range(_RUNS):
            price, given, truth = planted(seed, 12 * years)
            found = drivers.run(price, world=given["world"], rate=given["rate"]).pass_through
            true = np.concatenate(list(truth.values()))
            inside.append((found["low"] <= true) & (true <= found["high"]))
        statement = "The pass-through lies in its range"
        for (driver, months), share in zip(
            found[["driver", "months"]].to_numpy(), np.mean(inside, axis=0), strict=True
        ):
            at = f"({driver}, {months} m)"
            rows.append(Held(statement, f"Simulated, {years} years", 0.9, share, _RUNS, at))
    return rows
