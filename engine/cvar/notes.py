"""What the analyst should know about a run, in sentences."""

import numpy as np
import pandas as pd

from engine.cvar.defaults import ResolvedSettings
from engine.cvar.prediction import BOUNDED, HELD, NO_FIT, NO_TAIL, RAISED, STICKY, UNCORRECTED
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
    fallback = forecasts["fallback"].to_numpy()
    reasons = [(fallback == name, text) for name, text in _FALLBACKS.items()]
    reasons.append(
        (np.isnan(forecasts["es"].to_numpy()), "the fitted tail is too heavy to have a shortfall")
    )
    for marked, text in reasons:
        if marked.any():
            notes.append(f"For {_share(forecasts.index[marked], len(forecasts))}, {text}.")
    return tuple(notes)


def no_light_note(forecasts: int, status_window: int) -> str:
    return (
        f"There is no light yet: it counts the last {status_window:,} forecasts, and this window "
        f"leaves {forecasts:,}. Shorten the window or the status window."
    )


def _share(dates: pd.DatetimeIndex, forecasts: int) -> str:
    first, last = day(dates[0]), day(dates[-1])
    when = f"on {first}" if first == last else f"between {first} and {last}"
    return f"{len(dates):,} of {count(forecasts, 'forecast')}, {when}"
