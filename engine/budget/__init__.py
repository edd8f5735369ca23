"""What a plan of purchases will cost, what to set aside for it, and what a hedge changes.

Every item's next months are simulated together, each through its own price outlook.
"""

from typing import TYPE_CHECKING

from engine.exports import on_first_use

if TYPE_CHECKING:
    from engine.budget.model import run
    from engine.budget.result import Result
    from engine.budget.settings import Settings
else:
    __getattr__, __dir__ = on_first_use(globals())

__all__ = ["Result", "Settings", "run"]
