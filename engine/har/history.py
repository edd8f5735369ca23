"""The regressors known on each day, what followed, and the rows that a forecast may train on."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from engine.backtest.judgement import FEWEST_PERIODS
from engine.compute import Compute, afresh
from engine.data.calendar.trading_days import Calendar
from engine.data.repairs.staleness import STICKY_SHARE
from engine.errors import InputError
from engine.har.bars import Bars, clean_bars
from engine.har.estimators import daily_variance
from engine.har.settings import HORIZONS, SHORTEST_WINDOW, Settings
from engine.notes import Note
from engine.phrases import count, day, listing

TERMS = ("constant", "daily", "weekly", "monthly")
_FLOOR_SHARE = 0.01
_LEAST_VOLATILITY = 1e-6
_FROZEN_DAYS = 10


@dataclass(frozen=True)
class Windows:
    """The forecast made on row `origins[i]` trains on `rows[starts[i]:stops[i]]`."""

    rows: np.ndarray
    origins: np.ndarray
    starts: np.ndarray
    stops: np.ndarray

    def last(self) -> "Windows":
        return Windows(self.rows, self.origins[-1:], self.starts[-1:], self.stops[-1:])


@dataclass(frozen=True)
class History:
    """`dates`, `design` (a column for each of `TERMS`) and `usual` (the mean volatility so far)
    have a row for each day that has a month behind it. `variance` begins a month earlier.
    """

    bars: Bars
    variance: np.ndarray
    dates: pd.DatetimeIndex
    design: np.ndarray
    usual: np.ndarray
    settings: Settings
    notes: tuple[str, ...]
    cautions: tuple[str, ...]

    @property
    def floor(self) -> np.ndarray:
        """The least that a forecast may be."""
        return _FLOOR_SHARE * self.usual

    def realized(self, horizon: int) -> np.ndarray:
        """Volatility over the `horizon` days after each row; NaN until they have passed."""
        calendar = self.bars.calendar
        ahead = np.sqrt(calendar.per_year * _moving_mean(self.variance, horizon))[
            calendar.per_month :
        ]
        return np.concatenate([ahead, np.full(horizon, np.nan)])

    def windows(self, horizon: int, usable: np.ndarray | None = None) -> Windows:
        """A row joins the training set only once its `horizon` days have passed."""
        rows = np.arange(len(self.dates)) if usable is None else np.flatnonzero(usable)
        stops = np.searchsorted(rows, rows - horizon, side="right")
        starts = np.maximum(stops - (self.settings.window or len(rows)), 0)
        ready = stops >= self.settings.first_window
        return Windows(rows[: stops.max(initial=0)], rows[ready], starts[ready], stops[ready])


def prepare(
    data: pd.DataFrame | pd.Series, settings: Settings, compute: Compute | None = None
) -> History:
    """Clean the bars, fit the settings to them, and lay out Corsi's three regressors."""
    bars = (compute or afresh)(clean_bars, data)
    settings, notes = _resolve(settings, bars)
    variance = daily_variance(bars.moves, settings.estimator).to_numpy()
    _require_movement(variance, bars, settings)
    week, month = bars.calendar.per_week, bars.calendar.per_month
    volatility = np.sqrt(bars.calendar.per_year * variance)
    means = [_moving_mean(volatility, days)[month - days :] for days in (1, week, month)]
    notes += _thin_notes(len(means[0]), settings)
    mean_so_far = np.cumsum(volatility) / np.arange(1, len(volatility) + 1)
    return History(
        bars=bars,
        variance=variance,
        dates=bars.moves.index[month - 1 :].rename("date"),
        design=np.column_stack([np.ones_like(means[0]), *means]),
        usual=np.maximum(mean_so_far[month - 1 :], _LEAST_VOLATILITY),
        settings=settings,
        notes=bars.notes + notes + _sticky_notes(variance),
        cautions=bars.returns.cautions + _still_cautions(variance, bars),
    )


def prices_needed(horizon: int, settings: Settings, calendar: Calendar) -> int:
    """For one forecast: a month of regressors, the first window, and the horizon between."""
    return calendar.per_month + settings.first_window + horizon


def _moving_mean(values: np.ndarray, days: int) -> np.ndarray:
    # Not a running sum, whose rounding would turn a stretch of zeros into small noise.
    return sliding_window_view(values, days).mean(axis=1)


def _resolve(settings: Settings, bars: Bars) -> tuple[Settings, tuple[str, ...]]:
    prices, calendar = len(bars.closes), bars.calendar
    fitting = tuple(h for h in settings.horizons if prices_needed(h, settings, calendar) <= prices)
    too_long = settings.horizons[len(fitting) :]
    notes = []
    if too_long:
        shortfall = (
            f"A horizon of {count(too_long[0], 'day')} needs "
            f"{prices_needed(too_long[0], settings, calendar):,} daily prices, and there are "
            f"{prices:,} ({day(bars.closes.index[0])} to {day(bars.closes.index[-1])})."
        )
        if not fitting:
            way_out = _way_out(prices, settings, calendar)
            refusal = f"The history is too short. {shortfall} {way_out}"
            raise InputError(" ".join([refusal, *bars.returns.cautions]))
        notes.append(f"Left out the {_in_days(too_long)}. {shortfall}")
    estimator = settings.estimator if bars.has_ranges else "close"
    if estimator != settings.estimator:
        notes.append(
            "Without a daily open, high and low, volatility is measured from close to close, "
            "which is noisier."
        )
    elif estimator in ("yang_zhang", "close") and bars.has_ranges:
        notes.append(
            "If these are futures prices not adjusted for rolls, each change of contract counts "
            "as an overnight jump and raises the volatility."
        )
    return replace(settings, horizons=fitting, estimator=estimator), tuple(notes)


def _in_days(horizons: tuple[int, ...]) -> str:
    if len(horizons) == 1:
        return f"horizon of {count(horizons[0], 'day')}"
    return f"horizons of {listing([f'{horizon:,}' for horizon in horizons], most=10)} days"


def _way_out(prices: int, settings: Settings, calendar: Calendar) -> str:
    offered = tuple(h for h in HORIZONS if prices_needed(h, settings, calendar) <= prices)
    if offered:
        return f"Choose the {_in_days(offered)}, or upload a longer history."
    if prices_needed(1, replace(settings, window=SHORTEST_WINDOW), calendar) <= prices:
        return f"Set a rolling window of {SHORTEST_WINDOW} days, or upload a longer history."
    return "Widen the date range, or upload a longer history."


def _thin_notes(rows: int, settings: Settings) -> tuple[str, ...]:
    longest = settings.window or rows
    thin = tuple(h for h in settings.horizons if min(rows - h, longest) < FEWEST_PERIODS * h)
    if not thin:
        return ()
    return (
        f"At the {_in_days(thin)} the fit rests on fewer than {FEWEST_PERIODS} independent "
        "periods, so its plain bands are too narrow and its widened ones are very wide.",
    )


def _require_movement(variance: np.ndarray, bars: Bars, settings: Settings) -> None:
    if not variance.any():
        raise InputError(
            f"The {settings.estimator.replace('_', '–').title()} estimator is zero on every day "
            f"from {day(bars.closes.index[0])} to {day(bars.closes.index[-1])}, since no price "
            "strays beyond the open and close. Choose the close-to-close estimator."
        )


def _still_cautions(variance: np.ndarray, bars: Bars) -> tuple[str, ...]:
    """A sticky price may rest too long to forecast from, yet not be taken for a frozen feed."""
    still = int(np.argmax(variance[::-1] > 0))
    is_told = any(fault.kind == "frozen end" for fault in bars.returns.faults)
    if still >= _FROZEN_DAYS and not is_told:
        return (
            Note(
                f"The price has not moved in the last {count(still, 'day')}, since "
                f"{day(bars.closes.index[-still - 1])}. If it is no longer quoted, the outlook is "
                "too low.",
                "still price",
                "In that case, end the date range there.",
            ),
        )
    return ()


def _sticky_notes(variance: np.ndarray) -> tuple[str, ...]:
    if np.mean(variance == 0) > STICKY_SHARE:
        return (
            f"The price did not move on {np.mean(variance == 0):.0%} of days, so the lower "
            "quantiles at short horizons say little.",
        )
    return ()
