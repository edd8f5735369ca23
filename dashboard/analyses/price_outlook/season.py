"""The Season tab: the last twelve months against the usual year."""

from dashboard.presentation import charts
from dashboard.presentation.blocks import Block, Chart, Text
from dashboard.presentation.formats import in_unit
from engine import price_outlook


def blocks(result: price_outlook.Result, unit: str) -> list[Block]:
    year = result.season
    usual = year.dropna(subset="usual")
    if usual.empty:
        return [Text("The usual season takes two well-filled years before the last one.")]
    figure = charts.figure(in_unit("Price", unit))
    figure.add_traces(
        charts.band(usual.index, usual["low"], usual["high"], "Range of earlier years", charts.GREY)
    )
    figure.add_trace(charts.line(usual.index, usual["usual"], "Usual", charts.GREY, dash="dash"))
    figure.add_trace(charts.line(year.index, year["price"], "Last twelve months", width=2.4))
    figure.update_traces(mode="lines+markers", selector={"name": "Last twelve months"})
    figure.update_xaxes(tickformat="%b %Y", hoverformat="%B %Y")
    caption = (
        "Up to five earlier years, each scaled to the level of the last twelve months, so only "
        "their shapes are compared. A wide grey range means that there is no steady season."
    )
    return [Chart("This year against the usual season", figure, caption)]
