"""Conditional value at risk and the status light of Yao and Hernandez's early warning system.

`var` and `es` are log returns, so they are normally negative for the lower tail. Inside the
package the lower tail is the upper tail of the negated returns.
"""

from typing import TYPE_CHECKING

from engine.exports import on_first_use

if TYPE_CHECKING:
    from engine.cvar.assessment import Assessment, assess
    from engine.cvar.comparison import compare
    from engine.cvar.diagnostics import WindowFit, window_fit
    from engine.cvar.model import run
    from engine.cvar.result import Result
    from engine.cvar.settings import Settings
    from engine.cvar.support import limits
else:
    __getattr__, __dir__ = on_first_use(globals())

__all__ = [
    "Assessment",
    "Result",
    "Settings",
    "WindowFit",
    "assess",
    "compare",
    "limits",
    "run",
    "window_fit",
]
