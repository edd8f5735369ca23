"""The first stage: what every tail method, level and tail share needs to know of each window."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from engine.cvar.defaults import StageKind, largest_tail_size, require_history
from engine.cvar.empirical import TIE, sticky_windows
from engine.cvar.filtered import REFIT_EVERY, garch_windows
from engine.cvar.settings import SIGN, Settings, Tail
from engine.cvar.sliding import first_order
from engine.cvar.smoothing import kernel_windows
from engine.cvar.threshold import interquartile_ranges, smoothing_bandwidths, thresholds
from engine.data.returns import Returns, log_returns
from engine.errors import require_choice
from engine.progress import Progress, report
from engine.threads import on_every_core

# A block starts on a refit, and is small enough to report progress and to keep memory flat.
_BLOCK_WINDOWS: dict[StageKind, int] = {"kernel": 500, "garch": 10 * REFIT_EVERY}
_STEP: dict[StageKind, str] = {
    "kernel": "Estimating the mean and variance in each window",
    "garch": "Fitting GARCH to each window",
}


@dataclass(frozen=True)
class Block:
    """Consecutive windows, a row each. A window with no fit is NaN.

    `residuals` holds the standardised residuals that a tail can reach, largest first, and
    `spread` is the interquartile range of them all.
    """

    mean: np.ndarray
    sd: np.ndarray
    residuals: np.ndarray
    spread: np.ndarray
    sticky: np.ndarray


@dataclass(frozen=True)
class Stage:
    """Window i holds returns i to i + `window`. The last one forecasts the period to come."""

    returns: Returns
    kind: StageKind
    window: int
    tail: Tail
    blocks: Iterable[Block]


def first_stage(
    prices: pd.Series,
    kind: StageKind,
    window: int,
    tail: Tail = "upper",
    progress: Progress | None = None,
) -> Stage:
    """The slow half of `run`, to be kept and handed to `forecast` any number of times."""
    require_choice("first stage", kind, _STEP)
    Settings(window=window, tail=tail)  # refuses a bad window or tail
    returns = log_returns(prices)
    require_history(returns, window)
    return kept_stage(returns, kind, window, tail, progress)


def kept_stage(
    returns: Returns, kind: StageKind, window: int, tail: Tail, progress: Progress | None = None
) -> Stage:
    stage = streamed_stage(returns, kind, window, tail, progress)
    return replace(stage, blocks=tuple(stage.blocks))


def streamed_stage(
    returns: Returns, kind: StageKind, window: int, tail: Tail, progress: Progress | None = None
) -> Stage:
    """A stage for one use, whose blocks are fitted as they are read and then let go."""
    blocks = _blocks(upward_returns(returns, tail), kind, window, progress)
    return Stage(returns, kind, window, tail, blocks)


def upward_returns(returns: Returns, tail: Tail) -> np.ndarray:
    """The returns, signed so that the tail in question is the upper one."""
    values = returns.series.to_numpy()
    return np.where(np.abs(values) > TIE, SIGN[tail] * values, 0.0)


def _blocks(
    returns: np.ndarray, kind: StageKind, window: int, progress: Progress | None
) -> Iterator[Block]:
    windows, size = returns.size - window, _BLOCK_WINDOWS[kind]
    starts = range(0, windows, size)
    stretches = (returns[start : start + size + window] for start in starts)
    blocks = on_every_core(partial(_fit_block, kind=kind, window=window), stretches)
    for start in starts:
        report(progress, start / windows, _STEP[kind])
        yield next(blocks)
    report(progress, 1.0, _STEP[kind])


def _fit_block(returns: np.ndarray, kind: StageKind, window: int) -> Block:
    sticky = sticky_windows(returns, window)
    if kind == "garch":
        mean, sd, residuals = garch_windows(returns, window, ~sticky)
    else:
        mean, sd, residuals = kernel_windows(returns, first_order(returns, window), ~sticky)
    return to_block(mean, sd, residuals, sticky)


def to_block(mean: np.ndarray, sd: np.ndarray, residuals: np.ndarray, sticky: np.ndarray) -> Block:
    """Sort each window's residuals, and keep those that the widest tail share can reach."""
    descending = -residuals.astype(np.float32, copy=False)
    descending.sort(axis=1)
    np.negative(descending, out=descending)
    window, spread = descending.shape[1], interquartile_ranges(descending)
    size, bandwidth = largest_tail_size(window), smoothing_bandwidths(spread, window)
    lowest = thresholds(descending, bandwidth, size) - bandwidth
    kept = max(size, int((descending > lowest[:, None]).any(axis=0).sum())) + 1
    return Block(mean, sd, descending[:, :kept].copy(), spread, sticky)
