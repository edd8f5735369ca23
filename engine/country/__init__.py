"""One country at a glance: a food price index, its items, and where abnormal moves gather."""

from engine.country.goods import has_food_prices
from engine.country.model import run
from engine.country.result import Result

__all__ = ["Result", "has_food_prices", "run"]
