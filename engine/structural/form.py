"""Which parts the model has, and their state space matrices.

The state is the level, the slope, the cycle and its companion, then the season.
"""

from dataclasses import dataclass, replace
from math import cos, sin

import numpy as np

from engine.errors import InputError
from engine.phrases import count
from engine.structural.kalman import CORE
from engine.structural.series import Sample
from engine.structural.settings import Season, Settings, Trend

_TREND_VARIANCES: dict[Trend, tuple[str, ...]] = {
    "smooth": ("slope",),
    "local_level": ("level",),
    "random_walk_drift": ("level",),
    "local_linear": ("level", "slope"),
    "deterministic": (),
}
_WEEKS_PER_YEAR = 365.25 / 7
_MOST_HARMONICS = 6
_YEARS_FOR_SEASON = 3
_YEARS_FOR_CYCLE = 5
_PRICES_FOR_CYCLE = 30


@dataclass(frozen=True)
class Parameters:
    variances: dict[str, float]
    frequency: float = 0.0  # radians a period
    damping: float = 0.0

    def scaled(self, factor: float) -> "Parameters":
        return replace(self, variances={k: v * factor for k, v in self.variances.items()})


@dataclass(frozen=True)
class Form:
    trend: Trend
    season: Season
    season_length: float
    frequencies: tuple[float, float] | None  # the cycle's lowest and highest, or no cycle
    moving_season: bool = True
    averaged: bool = False  # allow for the momentum that averaging within a period creates

    @property
    def variances(self) -> tuple[str, ...]:
        season = ("season",) if self.season != "none" and self.moving_season else ()
        cycle = ("cycle",) if self.frequencies else ()
        return (*_TREND_VARIANCES[self.trend], *season, *cycle, "irregular")

    @property
    def trend_states(self) -> slice:
        return slice(0, 1 if self.trend == "local_level" else 2)

    @property
    def cycle_states(self) -> slice:
        first = self.trend_states.stop
        return slice(first, first + (2 if self.frequencies else 0))

    @property
    def season_states(self) -> slice:
        first = self.cycle_states.stop
        size = min(round(self.season_length) - 1, 2 * _MOST_HARMONICS)
        return slice(first, first + (0 if self.season == "none" else size))

    @property
    def design(self) -> np.ndarray:
        """How each state shows in the price."""
        design, season = np.zeros(self.season_states.stop), self.season_states
        design[0] = design[self.cycle_states][:1] = 1
        design[season][:: 2 if self.season == "trigonometric" else len(design)] = 1
        return design

    def noise(self, parameters: Parameters) -> float:
        variance = parameters.variances
        if not self.averaged:
            return variance["irregular"]
        # Means of a random walk have the autocovariances of a random walk plus noise of minus
        # a sixth of its variance. The sum's spectrum stays positive, so the filter is valid.
        return variance["irregular"] - (variance.get("level", 0) + variance.get("cycle", 0)) / 6

    def motion(self, parameters: Parameters) -> np.ndarray:
        """For the kernels: five shocks' variances, three first states', and the cycle's turn."""
        variance, damping = parameters.variances, parameters.damping
        shocks = [variance.get(name, 0.0) for name in ("level", "slope", "cycle", "season")]
        # A diffuse state can take any variance on top, and this keeps the first errors' above zero.
        level = sum(variance.values())
        first = level, 0 if self.trend == "local_level" else level, shocks[2] / (1 - damping**2)
        turn = damping * cos(parameters.frequency), damping * sin(parameters.frequency)
        return np.array([*shocks, self.noise(parameters), *first, *turn])

    def season_pairs(self, size: int) -> np.ndarray:
        """Period by shock: which of the kernels' states it raises next, and which it lowers.

        One past the last state stands for none.
        """
        states = self.season_states.stop - self.season_states.start
        if self.season == "dummy":  # one month gains what the next one loses
            pairs = -(np.arange(size)[:, None, None] + [1, 2]) % (states + 1)
        else:  # waves' shocks are alike in every direction, however far they have turned
            pairs = np.full((size, states, 2), states)
            pairs[:, :, 0] = np.arange(states)
        return (CORE + pairs).astype(np.uint32)

    def diffuse_paths(self, size: int) -> np.ndarray:
        """Period by state by unknown: where the first trend and season lead, with no shocks."""
        transition = self._diffuse_transition()
        paths = np.delete(np.eye(len(transition)), self.cycle_states, axis=1)[None]
        while len(paths) < size:
            paths = np.concatenate([paths, transition @ paths[: size - len(paths)]])
            transition = transition @ transition
        return paths

    def diffuse_columns(self, size: int) -> np.ndarray:
        """The same, as seen in the price."""
        return self.design @ self.diffuse_paths(size)

    def _diffuse_transition(self) -> np.ndarray:
        season = self.season_states
        size = season.stop
        transition = np.zeros((size, size))
        transition[0, 0] = 1
        if self.trend != "local_level":
            transition[:2, 1] = 1
        if self.season == "dummy":
            transition[season, season] = np.eye(size - season.start, k=-1)
            transition[season.start, season] = -1
        elif self.season == "trigonometric":
            for harmonic, first in enumerate(range(season.start, size, 2), start=1):
                # The harmonic of period two needs no companion.
                kept = min(2, size - first)
                rotation = _rotation(2 * np.pi * harmonic / self.season_length)
                transition[first : first + kept, first : first + kept] = rotation[:kept, :kept]
        return transition


def _rotation(angle: float) -> np.ndarray:
    cosine, sine = np.cos(angle), np.sin(angle)
    return np.array([[cosine, sine], [-sine, cosine]])


def specify(sample: Sample, settings: Settings) -> tuple[Form, tuple[str, ...]]:
    """The model asked for, less the parts that this sample cannot support."""
    length = _WEEKS_PER_YEAR if sample.frequency == "weekly" else sample.per_year
    season, season_notes = _season(sample, settings.season, length)
    frequencies, cycle_notes = _cycle(sample, settings, length)
    return Form(settings.trend, season, length, frequencies), season_notes + cycle_notes


def _season(sample: Sample, season: Season, length: float) -> tuple[Season, tuple[str, ...]]:
    if season == "none" or sample.frequency == "annual":
        return "none", ()
    needed, size = _YEARS_FOR_SEASON * sample.per_year, int(sample.observed.sum())
    if size < needed:
        return "none", (
            f"The model has no season: that needs prices for {count(needed, sample.unit)}, "
            f"and there are {size}.",
        )
    dates = sample.dates()[sample.observed]
    if dates.month.nunique() < min(12, sample.per_year):
        part = "quarter" if sample.frequency == "quarterly" else "month"
        return "none", (
            f"The model has no season, since some {part}s of the year never have a price.",
        )
    if sample.frequency == "weekly" and season == "dummy":
        return "trigonometric", (
            "The season is made of smooth waves (trigonometric), since a year is not a whole "
            "number of weeks.",
        )
    return season, ()


def _cycle(
    sample: Sample, settings: Settings, length: float
) -> tuple[tuple[float, float] | None, tuple[str, ...]]:
    if not settings.cycle:
        return None, ()
    needed = max(_YEARS_FOR_CYCLE * sample.per_year, _PRICES_FOR_CYCLE)
    if sample.observed.sum() < needed:
        return None, (
            f"The model has no cycle: that needs prices for {count(needed, sample.unit)}, "
            f"and there are {sample.observed.sum()}.",
        )
    shortest, longest = (years * length for years in settings.cycle_years)
    if longest < 2:
        raise InputError(
            f"A cycle shorter than two {sample.unit}s cannot be seen in {sample.frequency} "
            "prices. Raise the longest cycle, or turn the cycle off."
        )
    return (2 * np.pi / longest, 2 * np.pi / max(shortest, 2)), ()
