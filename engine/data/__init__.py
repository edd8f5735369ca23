"""Reading price files, and turning prices into what the models take."""

from typing import TYPE_CHECKING

from engine.exports import on_first_use

if TYPE_CHECKING:
    from engine.data.overrides import Ambiguity, Overrides
    from engine.data.read import read_all, read_bars, read_curve, read_intraday, read_prices
    from engine.data.repairs.choices import with_repairs
    from engine.data.results import Bars, Curve, PriceFile, Prices
    from engine.errors import InputError
else:
    __getattr__, __dir__ = on_first_use(globals())

__all__ = [
    "Ambiguity",
    "Bars",
    "Curve",
    "InputError",
    "Overrides",
    "PriceFile",
    "Prices",
    "read_all",
    "read_bars",
    "read_curve",
    "read_intraday",
    "read_prices",
    "with_repairs",
]
