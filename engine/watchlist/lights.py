"""Sharing out the series' lights among the cores."""

from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Executor, as_completed
from contextlib import contextmanager
from dataclasses import replace
from functools import cache, partial

import pandas as pd

from engine import cvar
from engine.backtest.status import LIGHT_LEVEL
from engine.compute import Compute, Each
from engine.cvar.inner import SHORTEST_WINDOW, bundles
from engine.data.repairs.prices import Repairs
from engine.phrases import count
from engine.progress import Progress, report
from engine.watchlist.reading import Light, read_latest, read_with_history

# Enough that a task's time is spent in the kernels, and few enough to share out and to report on.
_PRICES_A_TASK = 8000


@contextmanager
def reading_lights(
    series: Mapping[str, pd.Series],
    repairs: Repairs,
    settings: cvar.Settings,
    executor: Executor,
    compute: Compute | None,
    history: bool,
) -> Iterator[Callable[[Progress | None], dict[str, Light]]]:
    """Sets the executor to work, and gives a function that waits for the lights."""
    reader = read_with_history if history else read_latest
    read = partial(compute, reader) if compute else reader
    if not history:  # a light is the same at every level, so a cache can serve them all
        settings = replace(settings, level=LIGHT_LEVEL)
    lights = {name: Light({"problem": reason}) for name, reason in repairs.problems.items()}
    # Most of a country's series are far too short, and are spared the model's own checks.
    lights |= {
        name: _too_short(len(prices)) for name, prices in series.items() if _is_short(prices)
    }
    sizes = {name: len(each.dates) for name, each in repairs.repaired.items() if name not in lights}
    # Series of like length have the same window, and so are fitted together.
    longest_first = sorted(sizes, key=sizes.__getitem__, reverse=True)
    tasks = {
        executor.submit(read, Each(repairs.repaired[name] for name in names), settings): names
        for names in bundles(longest_first, lambda _: None, sizes.__getitem__, _PRICES_A_TASK)
    }

    def wait(progress: Progress | None) -> dict[str, Light]:
        for task in as_completed(tasks):
            lights.update(zip(tasks[task], task.result(), strict=True))
            step = f"Checked {len(lights):,} of {len(series):,} series"
            report(progress, len(lights) / len(series), step)
        return {name: lights[name] for name in series}

    try:
        yield wait
    finally:  # a page that is left mid-run interrupts `progress`, and must not wait for the rest
        for task in tasks:
            task.cancel()


def _is_short(prices: pd.Series) -> bool:
    return isinstance(prices, pd.Series) and len(prices) < SHORTEST_WINDOW // 2


@cache
def _too_short(size: int) -> Light:
    return Light(
        {"problem": f"The series is too short for a light: it holds {count(size, 'price')}."}
    )
