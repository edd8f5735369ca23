"""What the packages built on this model may use besides its public names. None of it is released.

A watchlist fits many series together, so it takes the steps of `assess` one at a time.
"""

from engine.cvar.assessment import light_of, next_sizes, opposite_violations
from engine.cvar.bundles import bundles
from engine.cvar.defaults import resolve_for
from engine.cvar.forecasts import Asked, Forecasts, all_forecasts, recent_violations
from engine.cvar.notes import no_light_note
from engine.cvar.prediction import STICKY
from engine.cvar.settings import SHORTEST_WINDOW
from engine.cvar.turbulence import turbulence

__all__ = [
    "SHORTEST_WINDOW",
    "STICKY",
    "Asked",
    "Forecasts",
    "all_forecasts",
    "bundles",
    "light_of",
    "next_sizes",
    "no_light_note",
    "opposite_violations",
    "recent_violations",
    "resolve_for",
    "turbulence",
]
