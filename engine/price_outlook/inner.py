"""What the engine's packages that are built on the price outlook may use beside its public names.

None of it is released, so it can change with them.
"""

from engine.price_outlook.bounds import KNOTS, Bounds, bounds_of
from engine.price_outlook.model import judged
from engine.price_outlook.preparation import prepared, split

__all__ = ["KNOTS", "Bounds", "bounds_of", "judged", "prepared", "split"]
