"""The map of markets, drawn as plain lines and markers so that it needs no network."""

import numpy as np
import pandas as pd

from dashboard.analyses.watchlist.country import names
from dashboard.analyses.watchlist.words import reading_names
from dashboard.presentation import charts
from dashboard.presentation.blocks import Chart
from dashboard.presentation.language import Language
from engine import country
from sample_data import outlines

_MARKS = {
    None: (charts.GREY, 6, "circle-open"),
    "normal": (charts.SKY, 8, "circle"),
    "watch": (charts.ORANGE, 10, "diamond"),
    "alert": (charts.RED, 13, "triangle-up"),
}
_LEAST_DEGREES, _LEAST_SPREAD = 1.5, 2.5
_MARGIN = 0.14
_STRAY = 6  # a market this many times further out than most is a slip of the coordinates


def chart(
    say: Language,
    result: country.Result,
    is_imaginary: bool,
    height: int = 400,
) -> Chart | None:
    """It spans all the file's markets. A marker's `customdata` is its market's name."""
    markets, tail = result.markets, result.tail
    known = _without_strays(result.all_markets.dropna(subset=["longitude", "latitude"]))
    placed = markets.merge(known[["market", "region"]])
    if placed.empty:
        return None
    corners = known[["longitude", "latitude"]].to_numpy()
    coast = outlines.island() if is_imaginary else None
    corners = corners if coast is None else np.vstack([corners, coast])
    middle = (corners.max(axis=0) + corners.min(axis=0)) / 2
    reach = np.maximum(np.ptp(corners, axis=0), _LEAST_DEGREES) * (0.5 + _MARGIN)
    lines = outlines.near(middle, 3 * reach.max()) if coast is None else coast
    figure = charts.figure("", " ", height=height)
    border = charts.line(lines[:, 0], lines[:, 1], "", charts.faded(charts.GREY, 0.8), 0.9)
    figure.add_trace(border | {"showlegend": False, "hoverinfo": "skip"})
    if len(silent := known[known["priced"] == 0]):
        dots = (say("No price"), charts.faded(charts.GREY, 0.4), 4)
        figure.add_trace(
            charts.points(silent["longitude"], silent["latitude"], *dots, hoverinfo="skip")
        )
    for reading, mark in _MARKS.items():
        own = placed[placed["reading"].isna() if reading is None else placed["reading"] == reading]
        if len(own):
            name = reading_names(say)[reading] if reading else say("Not judged")
            hover = [_hover(say, row) for row in own.to_dict("records")]
            more = {"hovertext": hover, "hoverinfo": "text", "customdata": own["market"].to_numpy()}
            figure.add_trace(charts.points(own["longitude"], own["latitude"], name, *mark) | more)
    # A degree of longitude shortens towards the poles.
    ratio = 1 / max(np.cos(np.radians(middle[1])), 0.2)
    figure.add_traces(names.traces(result, known, middle, reach, ratio))
    across, up = np.column_stack([middle - reach, middle + reach]).tolist()
    figure.update_xaxes(visible=False, range=across)
    figure.update_yaxes(visible=False, range=up, scaleanchor="x", scaleratio=ratio)
    figure.update_layout(showlegend=True, margin={"l": 0, "r": 0, "b": 0}, dragmode="pan")
    figure.update_layout(legend_traceorder="reversed")
    captions = [
        say("An imaginary island.")
        if is_imaginary
        else say("Outlines by Natural Earth; they take no position on any border."),
    ]
    if missing := len(markets) - len(placed):
        captions.append(
            say.counted(
                "{n} market has no usable coordinates.",
                "{n} markets have no usable coordinates.",
                missing,
            )
        )
    title = say("Markets, for price rises") if tail == "upper" else say("Markets, for price falls")
    return Chart(title, figure, " ".join(captions), is_clickable=True)


def _hover(say: Language, market: dict[str, object]) -> str:
    place = ", ".join(dict.fromkeys(filter(None, map(str, (market["market"], market["region"])))))
    return f"{place}\n" + say("{lit} of {read} prices lit", lit=market["lit"], read=market["read"])


def _without_strays(placed: pd.DataFrame) -> pd.DataFrame:
    points = placed[["longitude", "latitude"]]
    distance = (points - points.median()).abs().max(axis=1)
    usual = max(distance.quantile(0.75), _LEAST_SPREAD)
    return placed[distance <= _STRAY * usual] if len(placed) > 4 else placed
