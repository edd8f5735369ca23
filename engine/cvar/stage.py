"""The first stage: what every tail method, level and tail share needs to know of each window."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from engine.cvar.bundles import bundles
from engine.cvar.defaults import StageKind, largest_tail_size, require_history
from engine.cvar.empirical import TIE, sticky_windows
from engine.cvar.filtered import REFIT_EVERY, garch_windows
from engine.cvar.settings import SIGN, Settings
from engine.cvar.sliding import first_order
from engine.cvar.smoothing import kernel_windows
from engine.cvar.threshold import interquartile_ranges, smoothing_bandwidths, thresholds
from engine.data.transforms.returns import Returns, log_returns
from engine.errors import require_choice
from engine.progress import Progress, report
from engine.tails import Tail
from engine.threads import on_every_core

# A block starts on a refit, and is small enough to report progress, to keep memory flat, and to
# share three years of days evenly among the cores.
_BLOCK_WINDOWS: dict[StageKind, int] = {"kernel": 210, "garch": 10 * REFIT_EVERY}
BUNDLE_RESIDUALS = 2**17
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
class Span:
    """What a first stage is fitted to: the last of the `returns`, or all, as `upward`.

    Window i holds those from i to i + `window`. The last one forecasts the period to come.
    """

    returns: Returns
    kind: StageKind
    window: int
    tail: Tail
    upward: np.ndarray


@dataclass(frozen=True)
class Stage:
    span: Span
    blocks: tuple[Block, ...]


class _Stretch(NamedTuple):
    """The returns behind one block of a span."""

    number: int
    start: int
    kind: StageKind
    window: int
    returns: np.ndarray

    @property
    def windows(self) -> int:
        return self.returns.size - self.window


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
    span = Span(returns, kind, window, tail, upward_returns(returns, tail))
    return kept_stages([span], progress)[0]


def kept_stages(each: Sequence[Span], progress: Progress | None = None) -> list[Stage]:
    blocks: list[list[Block]] = [[] for _ in each]
    for number, block in fitted_blocks(each, progress):
        blocks[number].append(block)
    return [Stage(span, tuple(own)) for span, own in zip(each, blocks, strict=True)]


def blocks_of(stages: Iterable[Stage]) -> Iterator[tuple[int, Block]]:
    return ((number, block) for number, stage in enumerate(stages) for block in stage.blocks)


def fitted_blocks(spans: Sequence[Span], progress: Progress | None) -> Iterator[tuple[int, Block]]:
    """Each block with the number of its span. They are fitted as they are read."""
    stretches = [each for number, span in enumerate(spans) for each in _stretches(number, span)]
    bundled = list(
        bundles(
            stretches,
            lambda each: (each.kind, each.window, each.start),  # one series' blocks stay apart
            lambda each: each.windows * each.window,
            BUNDLE_RESIDUALS,
        )
    )
    fitted = on_every_core(_fit_together, bundled)
    for done, bundle in enumerate(bundled):
        report(progress, done / len(bundled), _STEP[bundle[0].kind])
        yield from zip((each.number for each in bundle), next(fitted), strict=True)
    report(progress, 1.0, _STEP[spans[-1].kind])


def upward_returns(returns: Returns, tail: Tail) -> np.ndarray:
    """The returns, signed so that the tail in question is the upper one."""
    values = returns.values
    return SIGN[tail] * values * (np.abs(values) > TIE) + 0.0  # adding zero turns −0.0 into 0.0


def _stretches(number: int, span: Span) -> Iterator[_Stretch]:
    returns, window, size = span.upward, span.window, _BLOCK_WINDOWS[span.kind]
    for start in range(0, returns.size - window, size):
        yield _Stretch(number, start, span.kind, window, returns[start : start + size + window])


def _fit_together(bundle: list[_Stretch]) -> list[Block]:
    """The stretches are laid end to end, and no window reaches across two."""
    window, sizes = bundle[0].window, [each.windows for each in bundle]
    returns, firsts = np.concatenate([each.returns for each in bundle]), np.cumsum([0, *sizes[:-1]])
    starts = np.arange(sum(sizes)) + window * np.repeat(np.arange(len(bundle)), sizes)
    sticky = sticky_windows(returns, window)[starts]
    if bundle[0].kind == "garch":
        mean, sd, residuals = garch_windows(returns, starts, firsts, window, ~sticky)
    else:
        opening = starts[firsts, None]
        orders = opening + first_order(returns[opening + np.arange(window)], window)
        mean, sd, residuals = kernel_windows(returns, starts, orders, ~sticky)
    return to_blocks(mean, sd, residuals, sticky, firsts.tolist())


def to_blocks(
    mean: np.ndarray,
    sd: np.ndarray,
    residuals: np.ndarray,
    sticky: np.ndarray,
    firsts: Sequence[int] = (0,),
) -> list[Block]:
    """Sort each window's residuals, and keep those that the widest tail share can reach.

    A block begins at each of the rows `firsts`.
    """
    descending = -residuals.astype(np.float32, copy=False)
    descending.sort(axis=1)
    np.negative(descending, out=descending)
    window, spread = descending.shape[1], interquartile_ranges(descending)
    size, bandwidth = largest_tail_size(window), smoothing_bandwidths(spread, window)
    lowest = thresholds(descending, bandwidth, size) - bandwidth
    reached = np.maximum.reduceat((descending > lowest[:, None]).sum(axis=1), firsts)
    every = (slice(*ends) for ends in pairwise([*firsts, None]))
    return [
        Block(mean[rows], sd[rows], descending[rows, : kept + 1].copy(), spread[rows], sticky[rows])
        for rows, kept in zip(every, np.maximum(size, reached).tolist(), strict=True)
    ]


def joined(blocks: Sequence[Block]) -> Block:
    """One block of all their windows. NaN stands for the residuals that were not kept."""
    if len(blocks) == 1:
        return blocks[0]
    mean, sd, spread, sticky = (
        np.concatenate([getattr(block, name) for block in blocks])
        for name in ("mean", "sd", "spread", "sticky")
    )
    widest, row = max(block.residuals.shape[1] for block in blocks), 0
    residuals = np.full((len(mean), widest), np.nan, np.float32)
    for block in blocks:
        rows, kept = block.residuals.shape
        residuals[row : row + rows, :kept] = block.residuals
        row += rows
    return Block(mean, sd, residuals, spread, sticky)
