"""The Other markets tab: the same commodity elsewhere in the file."""

from collections.abc import Mapping, Sequence

import pandas as pd

from dashboard.analyses.whole_file import same_file
from dashboard.presentation import charts
from dashboard.presentation.blocks import ALERT_LABELS, Block, Chart, Table, Text
from dashboard.presentation.formats import CHANGE, COUNT, PRICE, in_unit, month
from dashboard.series.sources import Dataset, prices_of
from engine import price_outlook
from engine.data.text.kinds import NOT_PRICES
from engine.phrases import count

_YEARS = 4
_MOST_LINES = 30


def others(dataset: Dataset, datasets: Mapping[str, Dataset]) -> list[Dataset]:
    return [
        each
        for each in same_file(dataset, datasets)
        if (each.commodity, each.country) == (dataset.commodity, dataset.country)
        and dataset.commodity
        and each.name != dataset.name
    ]


def blocks(
    dataset: Dataset, elsewhere: Sequence[Dataset], panel: price_outlook.Panel, tail: str
) -> list[Block]:
    prefix = "" if tail == "upper" else "opposite_"
    last = panel.alerts.drop_duplicates("series", keep="last").set_index("series")
    is_price = dataset.kind not in NOT_PRICES
    last = last[~last.index.isin(list(panel.reasons)) & is_price]
    last = last.reindex([each.name for each in elsewhere])
    frame = pd.DataFrame(
        {
            "Series": last.index,
            "Alert": last[f"{prefix}alert"].map(ALERT_LABELS),
            "Last date": [prices_of(each).index[-1] for each in elsewhere],
            "Last price": [prices_of(each).iloc[-1] for each in elsewhere],
            "Unit": [each.unit for each in elsewhere],
            "Change": last[f"{prefix}move"],
            "Over months": last[f"{prefix}horizon"],
        }
    ).sort_values(["Last date", "Change"], ascending=[False, tail != "upper"])
    end = prices_of(dataset).index[-1]
    now = panel.alerts[panel.alerts["date"] == end.to_period("M").start_time]
    read = now.loc[now["series"].isin(last.index), f"{prefix}alert"].dropna()
    told = (
        f"In {month(end)}, {(read != 'normal').sum():,} of the "
        f"{count(len(read), 'other series', 'other series')} of {dataset.commodity} with a reading "
        "were on watch or alert."
        if len(read)
        else f"No other series of {dataset.commodity} has a reading for {month(end)}."
    )
    table = Table(
        "Other markets",
        frame,
        {"Last price": PRICE, "Change": CHANGE, "Over months": COUNT},
        "Each as of its own last price, with the change that came closest to an alert.",
    )
    return [*[Text(told)] * is_price, *_chart(dataset, elsewhere), table]


def _chart(dataset: Dataset, elsewhere: Sequence[Dataset]) -> list[Chart]:
    start = prices_of(dataset).index[-1] - pd.DateOffset(years=_YEARS)
    alike = [
        each for each in elsewhere if each.unit == dataset.unit and len(prices_of(each)[start:]) > 1
    ]
    alike = sorted(alike, key=lambda each: -len(prices_of(each)[start:]))[:_MOST_LINES]
    if not alike:
        return []
    figure = charts.figure(in_unit("Price", dataset.unit), "Month")
    for each in (*alike, dataset):
        prices, is_own = prices_of(each)[start:].resample("MS").last(), each is dataset
        colour, width = (charts.BLUE, 2.8) if is_own else (charts.faded(charts.GREY, 0.6), 1)
        figure.add_trace(
            charts.line(
                prices.index, prices, each.name, colour, width, showlegend=is_own, connectgaps=True
            )
        )
    caption = f"In grey, {count(len(alike), 'other series', 'other series')} in the same unit."
    return [Chart(f"{dataset.commodity} in other markets", figure, caption)]
