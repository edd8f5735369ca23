"""The settings that follow the data, and the history that they need."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

import pandas as pd

from engine.backtest.status import LIGHT_LEVEL, STATUS_WINDOW
from engine.cvar.settings import SHORTEST_WINDOW, TAIL_SHARE_RANGE, Method, Settings
from engine.data.calendar.frequency import Frequency
from engine.data.repairs.faults import iso
from engine.data.transforms.returns import Returns, log_returns
from engine.errors import InputError
from engine.phrases import count
from engine.tails import Tail

StageKind = Literal["kernel", "garch"]

FEWEST_IN_TAIL = 10

_DAILY_WINDOW: dict[StageKind, int] = {"kernel": 2000, "garch": 1000}
_PAPER_WINDOW = 270
_FAR_HILL_SHARE = 0.1


@dataclass(frozen=True)
class ResolvedSettings(Settings):
    """Settings with the defaults filled in.

    A default tail share stays `None`: it depends on the level, and fixing it here would make
    the light, which keeps to 95%, depend on the level too.
    """

    method: Method = "hill"
    window: int = _PAPER_WINDOW
    status_window: int = STATUS_WINDOW["weekly"]


# Checking the bounds anew for each of a thousand series would take longer than their forecasts.
_resolved = lru_cache(typed=True)(ResolvedSettings)


@lru_cache
def for_the_light(settings: ResolvedSettings, tail: Tail) -> ResolvedSettings:
    return replace(settings, tail=tail, level=LIGHT_LEVEL)


def stage_kind(method: Method) -> StageKind:
    return "garch" if method == "filtered" else "kernel"


def default_method(frequency: Frequency) -> Method:
    return "two_step" if frequency == "daily" else "hill"


def sizing_method(settings: Settings) -> Method:
    """The method that gives the size of the next move."""
    return settings.method or "filtered"


def resolve(prices: pd.Series, settings: Settings) -> ResolvedSettings:
    return resolve_for(log_returns(prices), settings)


def resolve_for(returns: Returns, settings: Settings) -> ResolvedSettings:
    method = settings.method or default_method(returns.frequency)
    status_window = settings.status_window or STATUS_WINDOW[returns.frequency]
    window = settings.window or _default_window(returns, stage_kind(method))
    require_history(returns, window)
    return _resolved(
        method, int(window), settings.level, settings.tail, settings.tail_share, int(status_window)
    )


def _default_window(returns: Returns, kind: StageKind) -> int:
    needed = Settings.fewest_prices(returns.frequency)
    if len(returns.dates) < needed:
        raise InputError(
            f"The series is too short: {_extent(returns)}, and the early warning needs at least "
            f"{needed}. Pick a longer series, or upload a longer history."
        )
    usual = _DAILY_WINDOW[kind] if returns.frequency == "daily" else _PAPER_WINDOW
    return max(SHORTEST_WINDOW, min(usual, len(returns.values) // 2))


def require_history(returns: Returns, window: int) -> None:
    """A window of n pairs takes n + 2 prices, and one more gives it a return to forecast."""
    longest = len(returns.dates) - 3
    if window <= longest:
        return
    way_out = (
        f"Choose a window of at most {longest:,}"
        if longest >= SHORTEST_WINDOW
        else "Widen the date range"
    )
    raise InputError(
        f"The series is too short for a window of {window:,}: {_extent(returns)}, and that "
        f"window needs at least {window + 3:,}. {way_out}, or upload a longer history."
    )


def _extent(returns: Returns) -> str:
    dates = returns.dates
    return (
        f"it holds {count(len(dates), returns.frequency + ' price')} from {iso(dates[0])} to "
        f"{iso(dates[-1])}"
    )


def tail_size(settings: ResolvedSettings) -> int:
    """N, how many of a window's residuals the tail is fitted to."""
    share = settings.tail_share or _default_share(settings)
    return max(FEWEST_IN_TAIL, round(share * settings.window))


def _default_share(settings: ResolvedSettings) -> float:
    if settings.method == "hill" and settings.level > LIGHT_LEVEL:
        return _FAR_HILL_SHARE
    if settings.method in ("hill", "filtered") and settings.window < _PAPER_WINDOW:
        # The paper's share grows as the window shrinks, which would start the tail near zero.
        return _paper_size(_PAPER_WINDOW) / _PAPER_WINDOW
    return _paper_size(settings.window) / settings.window


def largest_tail_size(window: int) -> int:
    return max(_paper_size(window), round(TAIL_SHARE_RANGE[1] * window))


def _paper_size(window: int) -> int:
    return round(window**0.79)
