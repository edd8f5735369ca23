"""What the analyst should know about a run, in sentences."""

import calendar

import numpy as np
from scipy.special import bdtrc

from engine.cvar.defaults import ResolvedSettings
from engine.cvar.prediction import (
    BOUNDED,
    HELD,
    NO_FIT,
    NO_TAIL,
    RAISED,
    STICKY,
    UNCORRECTED,
    Predictions,
)
from engine.data.calendar.frequency import PERIOD_NAME, Frequency
from engine.data.repairs.faults import iso
from engine.notes import Note
from engine.phrases import count

_SHORT_WINDOW = 120
_SEASON_YEARS = 3
_SEASON_BY_CHANCE = 0.001
_OWN_MOVES = "they come from the window's own moves after a fall, no change or a rise"
_FALLBACKS = {
    STICKY: f"the price was sticky (unchanged in over a third of the window), so {_OWN_MOVES}",
    NO_FIT: f"the mean and variance could not be fitted, so {_OWN_MOVES}",
    NO_TAIL: f"the residuals had no tail to fit, so {_OWN_MOVES}",
    BOUNDED: "the tail's likelihood had no maximum, so the tail ends at the largest residual",
    UNCORRECTED: "the bias correction is not defined, so they are the plain two-step values",
    RAISED: "the tail began too near zero for Hill's estimator, so it was started further out",
    HELD: "the estimate fell short of the 95% threshold, so that one is shown",
}


def run_notes(
    shown: Predictions, dates: np.ndarray, settings: ResolvedSettings, frequency: Frequency
) -> tuple[str, ...]:
    """`dates` are those of the returns that were forecast."""
    notes: list[str] = []
    period = PERIOD_NAME[frequency]
    if settings.window < _SHORT_WINDOW:
        notes.append(
            Note(
                f"The window holds only {count(settings.window, period)}, so the thresholds are "
                "rough.",
                "short window",
                "A longer history and window would steady them.",
            )
        )
    if round(settings.window * (1 - settings.level), 9) < 1:
        notes.append(
            f"A window of {count(settings.window, period)} is not expected to hold even one move "
            f"beyond the {100 * settings.level:g}% level, so the data say little about it."
        )
    if len(dates) < settings.status_window:
        notes.append(no_light_note(len(dates), settings.status_window))
    fallback = shown.fallback[:-1]
    met = set(fallback.tolist())
    reasons = [(fallback == name, text) for name, text in _FALLBACKS.items() if name in met]
    reasons.append((np.isnan(shown.es[:-1]), "the fitted tail is too heavy to have a shortfall"))
    for marked, text in reasons:
        if np.count_nonzero(marked):
            notes.append(f"For {_share(dates[marked], len(dates))}, {text}.")
    return tuple(notes)


def season_cautions(violations: np.ndarray, frequency: Frequency) -> tuple[str, ...]:
    """Where most of the violations' dates fall in one calendar month, year after year."""
    if frequency in ("quarterly", "annual"):
        return ()
    months = violations.astype("datetime64[M]").view(np.int64)
    months = np.fromiter(set(months.tolist()), int)  # a turbulent month of days counts once
    by_month = np.bincount(months % 12, minlength=12)
    most = int(by_month.max())
    if most < max(_SEASON_YEARS, months.size / 2):
        return ()
    if 12 * bdtrc(most - 1, months.size, 1 / 12) > _SEASON_BY_CHANCE:
        return ()
    return (
        f"The violations fall in one month: {calendar.month_name[int(by_month.argmax()) + 1]} "
        f"makes up {most} of the {months.size} months that had one. That looks like a season, "
        "which the threshold and the light do not allow for.",
    )


def no_light_note(forecasts: int, status_window: int) -> str:
    return Note(
        f"There is no light yet: it counts the last {status_window:,} forecasts, and this window "
        f"leaves {forecasts:,}.",
        "no light",
        "Shorten the window or the status window.",
    )


def _share(dates: np.ndarray, forecasts: int) -> str:
    first, last = iso(dates[0]), iso(dates[-1])
    when = f"on {first}" if first == last else f"between {first} and {last}"
    return f"{len(dates):,} of {count(forecasts, 'forecast')}, {when}"
