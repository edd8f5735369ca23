"""What each calendar month has added to a price so far, as known at every origin."""

from dataclasses import dataclass

import numpy as np

from engine.price_outlook.months import YEAR, Months

_LONGEST_SPREAD_STEP = 3
_LARGEST_RETURN = 0.5
_YEARS_HALF_BELIEVED = 2
_TINY = 1e-9


@dataclass(frozen=True)
class Season:
    """By row and calendar month, a sum of returns and how many they are."""

    sums: np.ndarray
    counts: np.ndarray

    def ahead(self, month: np.ndarray) -> np.ndarray:
        """What the season adds over the next 1 to 12 months, a column each, shrunk toward 0."""
        shrunk = self._deviations() * self.counts / (self.counts + _YEARS_HALF_BELIEVED)
        shrunk -= shrunk.mean(axis=1, keepdims=True)
        coming = (month[:, None] + np.arange(1, YEAR + 1)) % YEAR
        return np.take_along_axis(shrunk, coming, axis=1).cumsum(axis=1)

    def clarity(self, squares: np.ndarray) -> np.ndarray:
        """The share of the returns' variance that the calendar explains beyond chance, 0 to 1.

        `squares` is the sum of the squared returns.
        """
        seen, total = (self.counts > 0).sum(axis=1), self.counts.sum(axis=1)
        between = (self.counts * self._deviations() ** 2).sum(axis=1)
        spread = squares - self.sums.sum(axis=1) ** 2 / np.maximum(total, 1)
        repeats = total - seen
        chance = (spread - between) / np.maximum(repeats, 1) * (seen - 1)
        share = (between - chance) / np.maximum(spread, _TINY)
        return np.clip(share, 0, 1) * repeats / (repeats + YEAR)

    def _deviations(self) -> np.ndarray:
        overall = self.sums.sum(axis=1) / np.maximum(self.counts.sum(axis=1), _TINY)
        means = self.sums / np.maximum(self.counts, _TINY)
        return np.where(self.counts > 0, means - overall[:, None], 0.0)


def monthly_returns(months: Months) -> Season:
    """Each row's own return by calendar month. One over a short gap is spread evenly over it."""
    each = np.clip(months.change / months.step, -_LARGEST_RETURN, _LARGEST_RETURN)
    months_ago = (months.month[:, None] - np.arange(YEAR)) % YEAR
    step = months.step[:, None]
    counts = ((months_ago < step) & (step <= _LONGEST_SPREAD_STEP)).astype(float)
    return Season(np.nan_to_num(each)[:, None] * counts, counts)
