"""Names on the map: as many regions and lit markets as fit, the most important first."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np
import pandas as pd

from dashboard.presentation import charts
from dashboard.presentation.figure import Trace
from engine import country

# Room is reckoned in the widths of a letter, on the smallest map: that of the bulletin.
_LETTERS_UP, _LETTERS_ACROSS, _LINE = 42, 60, 2.1
_LONGEST, _CLEARANCE = 26, 1.4
_MOST_LIT, _MOST_TRIED = 4, 60
_PLACE = ["longitude", "latitude"]


class _Name(NamedTuple):
    text: str
    at: np.ndarray
    is_region: bool


def traces(
    result: country.Result, known: pd.DataFrame, middle: np.ndarray, reach: np.ndarray, ratio: float
) -> list[Trace]:
    """`known` holds the markets on the map, which shows `reach` degrees each way from `middle`."""
    stretch = np.array([1, ratio])
    letter = (2 * reach * stretch / (_LETTERS_ACROSS, _LETTERS_UP)).max() / stretch
    priced = known.merge(result.markets[["market", "region"]])
    markers = (priced[_PLACE].to_numpy() - middle) / letter
    boxes, placed = np.empty((0, 4)), dict[str, tuple[_Name, np.ndarray]]()
    for name in islice(_wanted(result, known), _MOST_TRIED):
        half = np.array([len(name.text), _LINE]) / 2
        spots = (name.at - middle) / letter + _offsets(name, half)
        is_free = (np.abs(spots) + half <= np.array([_LETTERS_ACROSS, _LETTERS_UP]) / 2).all(axis=1)
        is_free &= ~(np.abs(spots[:, None] - boxes[:, :2]) < half + boxes[:, 2:]).all(2).any(1)
        if name.text in placed or not is_free.any():
            continue
        covered = (np.abs(spots[:, None] - markers) < half + _CLEARANCE / 2).all(2).sum(1)
        spot = spots[is_free][covered[is_free].argmin()]
        boxes = np.vstack([boxes, [*spot, *half]])
        placed[name.text] = name, middle + spot * letter
    kinds = ([each for each in placed.values() if each[0].is_region is k] for k in (True, False))
    return [_trace(each) for each in kinds if each]


def _wanted(result: country.Result, known: pd.DataFrame) -> Iterator[_Name]:
    """A region's name stands amid its markets."""
    middles = known[known["region"] != ""].groupby("region")[_PLACE].median()
    markets = result.markets.merge(known[["market", "region"]])
    if len(middles) > 1:
        is_named = markets["market"].isin(result.named_markets)
        is_lit = markets["reading"].isin(("watch", "alert"))
        markets = pd.concat([markets[is_named], markets[is_lit & ~is_named]])[:_MOST_LIT]

    def regions(names: pd.Index | pd.Series | tuple[str, ...]) -> Iterator[_Name]:
        for name in (each for each in names if each in middles.index):
            yield _Name(charts.shortened(name, _LONGEST), middles.loc[name].to_numpy(), True)

    yield from regions(result.named_regions)
    for name, at in zip(markets["market"], markets[_PLACE].to_numpy(), strict=True):
        yield _Name(charts.shortened(name, _LONGEST), at, False)
    yield from regions(result.regions["region"])
    yield from regions(middles.index)


def _offsets(name: _Name, half: np.ndarray) -> np.ndarray:
    """Where its middle may lie, best first. A market's name stands beside its marker."""
    across, up = half + _CLEARANCE
    if name.is_region:  # a long name that moved sideways would lie over another region
        return np.array([(0, 0), (0, up), (0, -up)])
    return np.array([(across, 0), (-across, 0), (0, up), (0, -up)])


def _trace(placed: list[tuple[_Name, np.ndarray]]) -> Trace:
    names, spots = zip(*placed, strict=True)
    is_region = names[0].is_region
    font = {"size": 12, "style": "italic"} if is_region else {"size": 12, "weight": "bold"}
    across, up = np.array(spots).T
    return charts.points(across, up, "", showlegend=False, hoverinfo="skip") | {
        "mode": "text",
        "text": [each.text for each in names],
        "textfont": font,
        "opacity": 0.75 if is_region else 1,
    }
