"""The answer's two sentences, and the lines that stand beneath them."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from dashboard.presentation.formats import WHOLE_CHANGE, WHOLE_PERCENT, Format, month
from engine import drivers
from engine.phrases import listing

_ROLES = {"world": "the world price", "rate": "the currency", "other": "other causes"}
_MOSTLY = 0.5
_MOST_NAMED = 3


def spoken(driver: str) -> str:
    return _ROLES.get(driver, driver)


def moved(driver: str) -> str:
    """What it is that rises: the currency's part comes from a rise in the dollar."""
    return "the dollar" if driver == "rate" else spoken(driver)


def titled(driver: str) -> str:
    return {"world": "World price", "rate": "Currency", "other": "Other causes"}.get(driver, driver)


def whole_points(result: drivers.Result) -> pd.Series:
    """In percentage points, rounded so that they add up to the rounded change."""
    exact = 100 * result.points.iloc[-1]
    points = exact.round()
    points["other"] = round(100 * result.change) - points.drop("other").sum()
    return points


def split_sentence(name: str, result: drivers.Result) -> str:
    points, size = whole_points(result), WHOLE_PERCENT(abs(result.change))
    way = f"rose {size}" if result.change > 0 else f"fell {size}"
    way = way if points.sum() else "was unchanged"
    further = points.index.difference(list(_ROLES))
    if len(points) > _MOST_NAMED + 1 or sum(len(each.split()) for each in further) > _MOST_NAMED:
        points = pd.concat(
            [points.drop(further), pd.Series({"further drivers": points[further].sum()})]
        )
    order = [*points.drop("other").abs().sort_values(ascending=False, kind="stable").index, "other"]
    sign = Format(signed=bool((points < 0).any()))
    parts = [f"{sign(points[each])} from {spoken(each)}" for each in order]
    unit = "point" if abs(points[order[0]]) == 1 else "points"
    parts[0] = f"{sign(points[order[0]])} {unit} from {spoken(order[0])}"
    return f"{name} {way} in the year to {month(result.month)}: about {listing(parts)}."


def pass_through_sentence(result: drivers.Result) -> str:
    first = yearly(result).iloc[0]
    effect = result.what_if({first.name: 0.1}).iloc[-1]
    what = moved(first.name)
    what = what if first.name in _ROLES or len(what.split()) <= _MOST_NAMED else "the first driver"
    if effect["low"] <= 0 <= effect["high"]:
        return f"A rise in {what} has had no clear effect within a year."
    size = WHOLE_PERCENT(abs(effect["estimate"]))
    if first["pooled"] > _MOSTLY:
        way = "adds" if effect["estimate"] > 0 else "takes off"
        return f"A 10% rise in {what} typically {way} about {size} within a year."
    way = "added" if effect["estimate"] > 0 else "taken off"
    return f"A 10% rise in {what} has {way} about {size} within a year."


def yearly(result: drivers.Result) -> pd.DataFrame:
    """Each driver's pass-through within a year."""
    return result.pass_through.query("months == 12").set_index("driver")


def moves_line(result: drivers.Result, names: Mapping[str, str]) -> str:
    """Which series stands for each driver, and how it moved in the year."""
    roles = {"world": "World price: ", "rate": "Exchange rate: "}
    told = " ".join(
        f"{roles.get(driver, '')}{names[driver]}, {WHOLE_CHANGE(np.expm1(move))} in the year."
        for driver, move in result.moves.items()
    )
    return f"{told} Moves of the year before still count."


def pool_line(result: drivers.Result) -> str:
    shares = yearly(result)["pooled"]
    told = [f"{WHOLE_PERCENT(shares[d])} for {spoken(d)}" for d in shares.index if d in _ROLES]
    lead = "The share of the estimate that comes from other countries, and not from this price, is"
    return f"{lead} {listing(told)}." if told else ""


def record_line(result: drivers.Result) -> str:
    if result.verdict == "untested":
        return "The history is too short to test whether the drivers beat ignoring them."
    size = WHOLE_PERCENT(abs(1 - result.error_ratio))
    if result.verdict == "no better":
        return (
            f"On this series the drivers have not beaten ignoring them: past errors were {size} "
            "larger. Take the split as rough."
        )
    doubt = "" if result.verdict == "clearly better" else ", which could be chance"
    told = f"On this series the drivers have beaten ignoring them: past errors were {size} smaller"
    return f"{told}{doubt}."
