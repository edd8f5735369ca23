"""The Data page: what was read, its prices and returns, their statistics, and what looks wrong."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np
import pandas as pd

from dashboard.presentation import charts
from dashboard.presentation.blocks import Block, Chart, Table, Text
from dashboard.presentation.formats import (
    COUNT,
    FINE_PERCENT,
    P_VALUE,
    PRICE,
    Format,
    in_unit,
    period,
)
from dashboard.series.sources import Dataset, LoadedFile, prices_of
from engine.compute import Compute
from engine.data.calendar.frequency import PERIOD_NAME, Frequency, frequency_name
from engine.data.reading.outline import Outline
from engine.data.repairs.curve import repaired_curve
from engine.data.repairs.faults import Finding
from engine.data.repairs.prices import repaired_prices
from engine.data.transforms.returns import log_returns
from engine.errors import InputError
from engine.phrases import listing
from engine.summary import describe

MOST_SERIES = len(charts.PALETTE)

_FINDINGS = {
    "not prices": "May be returns",
    "placeholder": "Placeholder",
    "not positive": "Zero or negative",
    "spike": "Spike",
    "jump": "Jump",
    "flat": "Flat run",
    "gap": "Gap",
}
_TAKEN_FOR = {
    "": "Real",
    "not positive": "No price",
    "unit change": "A change of unit",
    "slipped decimal": "A slipped decimal point",
    "late slip": "Perhaps a slip, with a caution",
    "large step": "Real, with a caution",
    "frozen end": "A frozen feed",
    "frozen stretch": "Real, with a caution",
    "gap": "More than one period's move",
    "frequency change": "A change of frequency",
}
_STATISTIC = Format(3)
_MOMENTS = {
    "mean": ("Mean", Format(3, percent=True)),
    "median": ("Median", Format(3, percent=True)),
    "minimum": ("Minimum", FINE_PERCENT),
    "maximum": ("Maximum", FINE_PERCENT),
    "sd": ("Standard deviation", FINE_PERCENT),
    "skewness": ("Skewness", _STATISTIC),
    "kurtosis": ("Kurtosis", _STATISTIC),
}
_DEPENDENCE = {
    "autocorrelation_1": "Autocorrelation, lag 1",
    "autocorrelation_2": "Autocorrelation, lag 2",
    "ljung_box_5": "Ljung–Box, 5 lags",
    "ljung_box_10": "Ljung–Box, 10 lags",
}
_TESTS = {
    "jarque_bera": "Jarque–Bera",
    **_DEPENDENCE,
    **{f"squared_{name}": f"{label}, squared returns" for name, label in _DEPENDENCE.items()},
    "adf": "Augmented Dickey–Fuller",
    "kpss": "KPSS",
}


def file_notes(file: LoadedFile) -> list[str]:
    """The notes that all of the file's series share."""
    every = [set(dataset.notes) for dataset in file.datasets]
    first = file.datasets[0].notes if file.datasets else ()
    return [note for note in first if all(note in notes for notes in every)]


def series_notes(file: LoadedFile, chosen: Sequence[Dataset]) -> list[str]:
    shared = file_notes(file)
    own = [
        f"{dataset.name}: {note}"
        for dataset in chosen
        for note in dataset.notes
        if dataset.source is not file.source or note not in shared
    ]
    return [*shared, *own]


def faults_of(dataset: Dataset) -> tuple[tuple[str, ...], Frequency | None]:
    """The cautions that every model gives, and the frequency to reduce to if it changes."""
    with suppress(InputError):  # each page gives its own reason for a refusal
        if dataset.curve is not None:
            return repaired_curve(dataset.curve).cautions, None
        if dataset.is_price:
            returns = log_returns(dataset.prices)
            return dataset.cautions + returns.cautions, returns.coarser
    return dataset.cautions, None


def contents(file: LoadedFile) -> list[Block]:
    rows = []
    for dataset in file.datasets:
        prices = prices_of(dataset)
        first, last = prices.index[[0, -1]]
        frequency = frequency_name(prices.index.values, dataset.frequency).capitalize()
        findings = len(dataset.findings)
        price = prices.iloc[-1], dataset.unit
        rows.append((dataset.name, frequency, len(prices), first, last, *price, findings))
    headers = ["Series", "Frequency", "Prices", "From", "To", "Last price", "Unit", "Findings"]
    formats = {"Prices": COUNT, "Last price": PRICE, "Findings": COUNT}
    blocks: list[Block] = [
        Table("Series in the file", pd.DataFrame(rows, columns=headers), formats)
    ]
    if file.failures:
        unread = pd.DataFrame(file.failures.items(), columns=["Series", "Reason"])
        blocks.append(Table("Series that were not read", unread))
    return blocks


def preview(outline: Outline) -> Table:
    frame = outline.preview
    caption = "The first and last rows, before any reading. Empty rows and columns are left out."
    if outline.header_row is not None:
        caption += f" The names are in row {outline.header_row:,}."
    if outline.date_column:
        caption += f" The dates are in {outline.date_column}."
    title = f"Cells of the sheet {outline.sheet}" if outline.sheet else "Cells of the file"
    return Table(title, frame.reset_index(names="Row"), {"Row": COUNT}, caption)


def price_chart(chosen: Sequence[Dataset], scale: str) -> list[Block]:
    rescaled = {d.name: prices for d in chosen if (prices := _rescaled(d)) is not None}
    series = {dataset.name: prices_of(dataset) for dataset in chosen} | rescaled
    scale = scale if len(series) > 1 else "same"
    remarks: list[Block] = []
    has_curve = any(dataset.prices is None for dataset in chosen)
    caption = "A curve is shown by its nearest contract." if has_curve else ""
    if rescaled:
        caption += f" Drawn as repaired, in the latest unit: {listing(list(rescaled))}."
    units = {dataset.unit for dataset in chosen}
    axis_title = in_unit("Price", units.pop() if len(units) == 1 else "")
    if scale == "rebased":
        base = _common_start(list(series.values()))
        if base is None:
            text = "These series have no date on which all are positive, so they are not rebased."
            remarks.append(Text(text, "warning"))
        else:
            series = {name: 100 * prices / prices.asof(base) for name, prices in series.items()}
            axis_title = f"Index, {period(base)} = 100"
    figure = charts.figure(next(iter(series)) if scale == "second" else axis_title, height=420)
    for i, (name, prices) in enumerate(series.items()):
        on_right = scale == "second" and i > 0
        label = f"{name} (right axis)" if on_right else name
        axis = "y2" if on_right else "y"
        figure.add_trace(charts.line(prices.index, prices, label, charts.PALETTE[i], yaxis=axis))
    if scale == "second":
        right = {"overlaying": "y", "side": "right", "showgrid": False, "zeroline": False}
        title = {"text": listing(list(series)[1:], 1)}
        figure.update_layout(
            yaxis2=charts.NUMBER_AXIS | right | {"title": title, "tickmode": "auto"}
        )
    figure.update_layout(showlegend=True)
    return [*remarks, Chart("Prices", figure, caption.strip())]


def _rescaled(dataset: Dataset) -> pd.Series | None:
    """The prices as the models take them, where a change of unit was repaired."""
    if dataset.is_price and any(
        one.cause in ("unit change", "slipped decimal") for one in dataset.findings
    ):
        with suppress(InputError):
            if (repaired := repaired_prices(dataset.prices)).repair:
                return repaired.unfrozen().prices
    return None


def _common_start(series: list[pd.Series]) -> pd.Timestamp | None:
    positive = [prices.index[prices > 0] for prices in series]
    if any(dates.empty for dates in positive):
        return None
    start = max(dates[0] for dates in positive)
    is_shared = all(prices.index[-1] >= start and prices.asof(start) > 0 for prices in series)
    return start if is_shared else None


def returns_chart(chosen: Sequence[Dataset]) -> list[Block]:
    figure = charts.figure("Change", percent=True, height=320)
    remarks: list[Block] = []
    for colour, dataset in zip(charts.PALETTE, chosen, strict=False):
        try:
            returns = np.expm1(log_returns(prices_of(dataset)).series)
        except InputError as error:
            if dataset.role != "climate":
                remarks.append(Text(f"{dataset.name}: {error}", "warning"))
            continue
        opacity = 1 if len(chosen) == 1 else 0.7
        figure.add_trace(
            charts.line(returns.index, returns, dataset.name, colour, 1, opacity=opacity)
        )
    periods = {PERIOD_NAME[dataset.frequency] for dataset in chosen}
    caption = f"From each {periods.pop()} to the next." if len(periods) == 1 else ""
    caption = caption or "The series differ in frequency, so their returns are not comparable."
    return [*remarks, Chart("Returns", figure, caption)] if figure.data else remarks


def statistics(chosen: Sequence[Dataset], compute: Compute) -> list[Block]:
    """Yao and Hernandez's Table 1, a column a series."""
    rows = dict(_MOMENTS)
    for name, label in _TESTS.items():
        rows[name] = (label, _STATISTIC)
        rows[f"{name}_p_value"] = (f"{label}: p-value", P_VALUE)
    rows["observations"] = ("Observations", COUNT)
    columns: dict[str, list[object]] = {"Statistic": [label for label, _ in rows.values()]}
    remarks: list[Block] = []
    for dataset in chosen:
        try:
            found = compute(describe, prices_of(dataset))
        except InputError as error:
            remarks.append(Text(f"{dataset.name}: {error}", "warning"))
            continue
        header = f"{dataset.name} (series)" if dataset.name in columns else dataset.name
        columns[header] = list(found[list(rows)])
    if len(columns) == 1:
        return remarks
    caption = (
        "Of log returns. Kurtosis is 3 for a normal distribution, and a small p-value for "
        "Jarque–Bera rejects one. Autocorrelation in squared returns means that volatility comes "
        "in spells. Returns are stationary where Dickey–Fuller's p-value is small and KPSS's is "
        "not; both use 5 lags."
    )
    table = Table("Summary statistics", pd.DataFrame(columns), {}, caption, dict(rows.values()))
    return [*remarks, table]


def finding_label(finding: Finding) -> str:
    return f"{_FINDINGS[finding.kind]}, {finding.when}"


def quality(chosen: Sequence[Dataset]) -> list[Block]:
    rows = [
        (
            dataset.name,
            _FINDINGS[one.kind],
            one.start,
            one.end,
            one.description,
            _TAKEN_FOR[one.cause],
        )
        for dataset in chosen
        for one in dataset.findings
    ]
    checked = [dataset.name for dataset in chosen if dataset.is_price or dataset.role == "deflator"]
    if not checked:
        return [Text("These checks are made on series of prices. Choose one above.")]
    if not rows:
        return [
            Text(
                f"Nothing looks wrong in {listing(checked)}: no gaps, long flat runs, zero or "
                "negative prices, placeholders, spikes or jumps."
            )
        ]
    frame = pd.DataFrame(rows, columns=["Series", "Finding", "From", "To", "Detail", "Taken for"])
    caption = (
        "“Taken for” is how the models read it; the file's prices are never changed. A spike can "
        "be real, and excluding a real move understates the risk."
    )
    return [Table("What looks wrong", frame, caption=caption)]
