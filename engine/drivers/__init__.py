"""How much of a local price's move comes from the world price, the currency and other drivers.

Each driver's pass-through is drawn toward that of a pool of countries, so a short series has one.
"""

from typing import TYPE_CHECKING

from engine.exports import on_first_use

if TYPE_CHECKING:
    from engine.drivers.model import run
    from engine.drivers.result import Result
    from engine.drivers.settings import Settings
else:
    __getattr__, __dir__ = on_first_use(globals())

__all__ = ["Result", "Settings", "run"]
