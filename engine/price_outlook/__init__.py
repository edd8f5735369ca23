"""Where a price can be in 1 to 12 months, and whether it has moved more than was expected.

The model is pooled: its coefficients were fitted once on many series, so it speaks from month 3.
"""

from typing import TYPE_CHECKING

from engine.exports import on_first_use

if TYPE_CHECKING:
    from engine.price_outlook.model import run, run_panel
    from engine.price_outlook.panel import Panel
    from engine.price_outlook.result import Result
    from engine.price_outlook.settings import Settings
else:
    __getattr__, __dir__ = on_first_use(globals())

__all__ = ["Panel", "Result", "Settings", "run", "run_panel"]
