"""Telling a climate index, such as the Oceanic Niño Index, from prices."""

from collections.abc import Mapping
from dataclasses import replace

from engine.data.repairs.quality import without_findings
from engine.data.results import Prices


def as_climate(series: Mapping[str, Prices]) -> dict[str, Prices]:
    """The file's climate indices, marked as such and without the findings meant for prices.

    Such a file holds the index alone, or beside the temperature that it is taken from.
    """
    return {
        name: replace(each, kind="climate", findings=(), notes=without_findings(each.notes))
        for name, each in series.items()
        if len(series) <= 2 and _swings_about_zero(each)
    }


def _swings_about_zero(prices: Prices) -> bool:
    """Returns are small and often negative too, but one month's says little about the next."""
    values = prices.series
    if prices.frequency != "monthly" or len(values) < 24 or values.abs().max() > 10:
        return False
    return 0.2 < (values < 0).mean() < 0.8 and values.diff().var() < values.var() / 2
