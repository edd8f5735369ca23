"""Which way a price is watched: "upper" for rises, and "lower" for falls."""

from typing import Literal

Tail = Literal["upper", "lower"]

OPPOSITE: dict[Tail, Tail] = {"upper": "lower", "lower": "upper"}
