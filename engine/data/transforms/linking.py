"""One level for a group of series whose members come and go.

A plain mean jumps when a member joins or leaves, and a chain of median changes drifts, since most
local prices repeat. So each month is linked to the last year. Row t uses rows up to t only.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from engine.data.transforms.monthly import monthly_means
from engine.data.transforms.slips import without_unit_changes

_MONTHS_BACK = 12
_WIDEST = 0.3  # how far from the median, in logs, one member may pull


class Linked(NamedTuple):
    """A row a month, and a column a group.

    `level` is in logs, and NaN where no member is priced. A month `is_unlinked` where only new
    members are priced: the level then stays as it was, so no change across it was measured.
    """

    level: np.ndarray
    is_unlinked: np.ndarray

    def unbroken(self) -> tuple[np.ndarray, np.ndarray]:
        """The levels with a column for each stretch between unlinked months, and each one's group.

        A level after such a month is on a new footing, so to a level above it is a new member.
        """
        stretch = self.is_unlinked.cumsum(axis=0)
        sizes = stretch[-1] + 1
        group = np.repeat(np.arange(len(sizes)), sizes)
        own = np.arange(len(group)) - np.repeat(sizes.cumsum() - sizes, sizes)
        return np.where(stretch[:, group] == own, self.level[:, group], np.nan), group

    def relative(self, row: int, months: int) -> np.ndarray:
        """Each group's level that many `months` before `row`, over its level in `row`, or NaN."""
        if months > row:
            return np.full(self.level.shape[1], np.nan)
        is_broken = self.is_unlinked[row - months + 1 : row + 1].any(axis=0)
        return np.where(is_broken, np.nan, np.exp(self.level[row - months] - self.level[row]))


def link(logs: np.ndarray, group: np.ndarray, weights: np.ndarray | None = None) -> Linked:
    """`logs` has a row a month and a column a member. `group` numbers each member's, from 0."""
    months, groups = len(logs), int(group.max()) + 1
    weights = np.ones(len(group)) if weights is None else weights
    level, is_unlinked = np.full((months, groups), np.nan), np.zeros((months, groups), bool)
    # Running totals of each member's distance from its level, so that any window is a difference.
    distances, counts = np.zeros((2, months + 1, len(group)))
    last_level, last_month = np.full(groups, np.nan), np.zeros(groups, int)
    for month, row in enumerate(logs):
        priced = np.flatnonzero(np.isfinite(row))
        own, values = group[priced], row[priced]
        start = np.minimum(max(month - _MONTHS_BACK, 0), last_month[own])
        known = counts[month, priced] - counts[start, priced]
        offsets = (distances[month, priced] - distances[start, priced]) / np.maximum(known, 1)
        is_used = (known > 0) | np.isnan(last_level[own])
        found = _clipped_means((values - offsets)[is_used], own[is_used], weights[priced][is_used])
        is_unlinked[month, own] = True
        is_unlinked[month, found[0]], last_level[found[0]] = False, found[1]
        level[month, own], last_month[own] = last_level[own], month
        distances[month + 1], counts[month + 1] = distances[month], counts[month]
        distances[month + 1, priced] += values - last_level[own]
        counts[month + 1, priced] += 1
    return Linked(level, is_unlinked)


def common_level(series: Sequence[pd.Series]) -> pd.Series:
    """One monthly price for the same thing in several markets.

    It starts after the last month that could not be linked, since earlier levels are on another
    footing.
    """
    months, means = monthly_means(series)
    linked = link(without_unit_changes(np.log(means))[0], np.zeros(len(series), int))
    start = np.flatnonzero(linked.is_unlinked[:, 0]).max(initial=0)
    level = pd.Series(np.exp(linked.level[:, 0]), months)[start:].dropna()
    # The links drift from the prices themselves, which the last month's median restores.
    return level * np.nanmedian(means[months.get_loc(level.index[-1])]) / level.iloc[-1]


def _clipped_means(
    values: np.ndarray, group: np.ndarray, weights: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The groups that have values, and the mean of each one's, clipped near their median."""
    if not len(values):
        return group, values
    order = np.lexsort((values, group))
    values, group, weights = values[order], group[order], weights[order]
    present = np.flatnonzero(np.bincount(group))
    starts, sizes = group.searchsorted(present), np.bincount(group)[present]
    medians = (values[starts + (sizes - 1) // 2] + values[starts + sizes // 2]) / 2
    middle = np.repeat(medians, sizes)
    clipped = np.minimum(np.maximum(values, middle - _WIDEST), middle + _WIDEST)
    return present, np.add.reduceat(clipped * weights, starts) / np.add.reduceat(weights, starts)
