"""What every benchmark needs: reference data, timing, peak memory and a printed table."""

import multiprocessing
import os
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from itertools import chain
from pathlib import Path
from statistics import median

import pandas as pd

from testbed.shared import SHARED, dated_frame


def shared_path(name: str, folder: str = "data") -> Path:
    path = SHARED / folder / name
    if not path.exists():
        print(f"Skipped: the reference file ../shared/{folder}/{name} is missing.")
        raise SystemExit(0)
    return path


def shared_frame(name: str) -> pd.DataFrame:
    return dated_frame(shared_path(name))


def seconds(
    work: Callable[[], object], repeats: int = 3, clock: Callable[[], float] = time.process_time
) -> float:
    """The best of several runs. Processor time is the default, since other jobs do not move it."""
    times = []
    for _ in range(repeats):
        start = clock()
        work()
        times.append(clock() - start)
    return min(times)


def gain_of_two_cores(work: Callable[[], object]) -> float:
    """In elapsed time, and in turns since speed drifts. Only Linux can keep to one core."""
    if sys.platform != "linux":
        return float("nan")
    cores = sorted(os.sched_getaffinity(0))

    def on(number: int) -> float:
        os.sched_setaffinity(0, cores[:number])
        return seconds(work, 1, time.perf_counter)

    gain = median(on(1) / on(2) for _ in range(7))
    os.sched_setaffinity(0, cores)
    return gain


def peak_megabytes(work: Callable[[], object]) -> float:
    """Peak resident memory of a new process that runs `work`, a module-level function."""
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_run_and_measure, work).result()


def _run_and_measure(work: Callable[[], object]) -> float:
    work()
    status = Path("/proc/self/status")
    if status.exists():  # Linux's getrusage would include the parent's peak
        return int(status.read_text().split("VmHWM:")[1].split()[0]) / 1024
    if sys.platform == "win32":
        return float("nan")
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def print_table(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """In Markdown, ready for the docs."""
    for row in chain([headers, ["---"] * len(headers)], rows):
        print("| " + " | ".join(str(cell) for cell in row) + " |", flush=True)
    print()
