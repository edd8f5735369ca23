"""Damaged files in every format must end in a result or an InputError.

python -m benchmarks.data.damage [FILES] [FIRST]
"""

import random
import sys
import time
import traceback
import warnings
from collections import Counter

from testbed.damaged_files import (
    damaged,
    outcome,
    sound_files,
)


def main(files: int = 20_000, first: int = 0) -> int:
    warnings.simplefilter("ignore")
    sound = list(sound_files().items())
    outcomes: Counter[str] = Counter()
    slowest = 0.0
    for seed in range(first, first + files):
        name, data = sound[seed % len(sound)]
        data, start = damaged(data, random.Random(seed)), time.perf_counter()
        try:
            outcomes[outcome(data)] += 1
        except Exception:
            outcomes["crashed"] += 1
            print(f"Seed {seed} ({name}):", traceback.format_exc(limit=-2), flush=True)
        slowest = max(slowest, time.perf_counter() - start)
    counts = ", ".join(f"{outcomes[one]:,} {one}" for one in ("read", "refused", "crashed"))
    print(f"{files:,} damaged files in {len(sound)} forms: {counts}. Slowest: {slowest:.1f} s.")
    return int(outcomes["crashed"] > 0)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
