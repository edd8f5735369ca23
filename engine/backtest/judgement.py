"""The one verdict on the backtest of a quantile forecast."""

import math
from collections.abc import Iterable

SIGNIFICANCE = 0.05
FEWEST_PERIODS = 10
"""With fewer periods that do not overlap, a forecast over a long horizon gets no verdict."""

PASSES = "passes"
TOO_FEW = "too few forecasts to judge"
TOO_MANY = "too many violations"
TOO_RARE = "too few violations"
CLUSTERS = "violations come in clusters"
SMALL_SHORTFALL = "shortfall too small"
BEHIND = "behind historical"


def judge(
    rate: float,
    promised: float,
    periods: int,
    rate_p_value: float,
    *,
    cluster_p_values: Iterable[float] = (),
    shortfall_p_value: float = math.nan,
    skill: float = math.nan,
    fewest_expected: float = 5,
    overlapping: bool = False,
) -> str:
    """Gives "passes", "too few forecasts to judge", or the faults with "; " between them.

    The faults are "too many violations" or "too few violations", or else "violations come in
    clusters"; "shortfall too small"; and "behind historical". A missing figure finds no fault.

    rate, promised: the share of violations that was seen, and that the forecast promised.
    periods: how many of the forecasts do not overlap.
    rate_p_value: Kupiec's. `cluster_p_values` are those of the tests of independence.
    skill: the share of the historical benchmark's loss that is saved.
    fewest_expected: with fewer violations expected, only a wrong rate can be shown.
    overlapping: the rate is over forecasts that overlap, and bounds them from one side. It then
        takes ten periods, and only a rate that is too high is a fault.
    """
    rejected = rate_p_value < SIGNIFICANCE
    if overlapping:
        too_few = periods < FEWEST_PERIODS
        # Kupiec's test has little power on a few periods, so twice the promised rate also counts.
        wrong_rate = rate > 2 * promised or (rejected and rate > 1.2 * promised)
    else:
        too_few, wrong_rate = periods * promised < fewest_expected and not rejected, rejected
    if too_few:
        return TOO_FEW
    faults = {
        TOO_MANY if rate > promised else TOO_RARE: wrong_rate,
        CLUSTERS: not wrong_rate and any(p < SIGNIFICANCE for p in cluster_p_values),
        SMALL_SHORTFALL: shortfall_p_value < SIGNIFICANCE,
        BEHIND: skill <= 0,
    }
    return "; ".join(fault for fault, found in faults.items() if found) or PASSES


def faults_in(verdict: str) -> list[str]:
    """The faults that a verdict of `judge` lists, as the constants above."""
    return [] if verdict in (PASSES, TOO_FEW) else verdict.split("; ")
