"""What the analyst should know about a run, in sentences."""

import pandas as pd

from engine.cvar.prediction import BOUNDED, HELD, NO_FIT, NO_TAIL, RAISED, STICKY, UNCORRECTED
from engine.cvar.settings import ResolvedSettings
from engine.data.frequency import PERIOD_NAME, Frequency
from engine.phrases import count, day

_SHORT_WINDOW = 120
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
    forecasts: pd.DataFrame, settings: ResolvedSettings, frequency: Frequency
) -> tuple[str, ...]:
    notes = []
    period = PERIOD_NAME[frequency]
    if settings.window < _SHORT_WINDOW:
        notes.append(
            f"The window holds only {count(settings.window, period)}, so the thresholds are "
            "rough. A longer history and window would steady them."
        )
    if round(settings.window * (1 - settings.level), 9) < 1:
        notes.append(
            f"A window of {count(settings.window, period)} is not expected to hold even one move "
            f"beyond the {100 * settings.level:g}% level, so the data say little about it."
        )
    if len(forecasts) < settings.status_window:
        notes.append(no_light_note(len(forecasts), settings.status_window))
    reasons = [(forecasts["fallback"] == name, text) for name, text in _FALLBACKS.items()]
    reasons.append((forecasts["es"].isna(), "the fitted tail is too heavy to have a shortfall"))
    for marked, text in reasons:
        if marked.any():
            notes.append(f"For {_share(marked)}, {text}.")
    return tuple(notes)


def no_light_note(forecasts: int, status_window: int) -> str:
    return (
        f"There is no light yet: it counts the last {status_window:,} forecasts, and this window "
        f"leaves {forecasts:,}. Shorten the window or the status window."
    )


def _share(marked: pd.Series) -> str:
    first, last = (day(date) for date in marked.index[marked][[0, -1]])
    when = f"on {first}" if first == last else f"between {first} and {last}"
    return f"{marked.sum():,} of {count(len(marked), 'forecast')}, {when}"
