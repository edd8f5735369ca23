import dataclasses

import numpy as np
import pandas as pd
import pytest

from dashboard.analyses.data import analysis as shown
from dashboard.analyses.data.options import SCALES
from dashboard.presentation.blocks import Analysis
from dashboard.series import file_options
from dashboard.series.sources import Source, load
from engine import data
from engine.data.overrides import CHOICES
from engine.data.reading.outline import outline
from tests.dashboard.presenting import assert_presentable, compute, csv_of, plotly_figure
from tests.price_files import assert_same, bars, text, walk, workbook
from tests.reference import shared_path

BARS = bars(120).to_csv().encode()
CURVE = text("date,F1,F2,F3", *(f"{day:%F},70,71,72" for day in walk().index))


def loaded(content, name="oil.csv", **choices):
    return load(Source(name, content, choices))


def dataset(prices, name):
    return loaded(csv_of(prices), f"{name}.csv").datasets[0]


def test_the_options_are_the_readers_overrides():
    options = {option.name: option for option in (*file_options.READING, *file_options.EXPIRY)}
    assert set(options) == {field.name for field in dataclasses.fields(data.Overrides)}
    for name, choices in CHOICES.items():
        assert set(options[name].choices) - {None} == set(choices)
    assert data.Overrides.of({name: o.default for name, o in options.items()}) == data.Overrides()


def test_lists_and_filters_can_be_typed():
    options = {option.name: option for option in file_options.OPTIONS}
    assert options["columns"].parse("Crude oil, WTI; Urea") == ("Crude oil, WTI", "Urea")
    assert options["where"].parse("market = Lahore; unit=KG") == {"market": "Lahore", "unit": "KG"}
    with pytest.raises(data.InputError, match="column=value"):
        options["where"].parse("Lahore")


@pytest.mark.parametrize(
    ("header", "name"),
    [
        ("Close/Last", "oil"),
        ("PX_LAST", "oil"),
        ("Preis (EUR)", "oil"),
        ("", "oil"),
        ("Urea *", "Urea"),
    ],
)
def test_a_series_is_named_by_a_header_that_says_something(header, name):
    assert loaded(text(f"date,{header}", "2024-01,1", "2024-02,2")).datasets[0].name == name


def test_the_date_range_applies_to_bars_and_curves():
    span = {"start": "2021-02-01", "end": "2021-02-26"}
    (cut,) = loaded(BARS, **span).datasets
    assert len(cut.prices) == len(cut.bars) == 20
    assert "from 2021-02-01 up to 2021-02-26" in cut.notes[-1]
    assert len(loaded(CURVE, **span).datasets[0].curve) == 60
    assert "Widen the range" in str(loaded(BARS, start="2030-01-01").error)


def test_reducing():
    (monthly,) = loaded(BARS, reduce_to="monthly", reduce_by="mean").datasets
    assert_same(monthly.prices, bars(120)["close"].resample("MS").mean())
    assert (monthly.frequency, monthly.bars) == ("monthly", None)
    assert "cannot be made weekly" in str(loaded(csv_of(walk(freq="MS")), reduce_to="weekly").error)


def test_a_wide_curve_can_be_used_as_prices():
    assert [each.name for each in loaded(CURVE, use_as="price").datasets] == ["F1", "F2", "F3"]


@pytest.mark.parametrize("name", ["oni.ascii.txt", "oni_psl.txt", "oni.csv"])
def test_a_climate_index_is_not_taken_for_a_price(name):
    (index,) = loaded(shared_path(name).read_bytes(), name).datasets
    assert (index.role, index.prices.iloc[0]) == ("climate", -1.53)
    assert not any("returns" in note for note in index.notes)


def test_monthly_returns_are_not_taken_for_a_climate_index():
    assert dataset(100 * np.log(walk(200, "MS")).diff(), "returns").role is None


def test_a_question_comes_with_a_preview():
    file = workbook(Notes=[["About"]], Oil=[["Title"], [], ["d", "p"], ["01/02/2024", 1.5]])
    assert [question.override for question in loaded(file).questions] == ["date_order"]
    found = outline(file)
    assert (found.sheets, found.sheet) == (("Notes", "Oil"), "Oil")
    assert shown.preview(found).text_rows()[-1] == ["4", "01/02/2024", "1.5"]


def test_rebasing_starts_where_all_series_have_begun():
    early, late = walk(100), walk(50, start="2021-03-01", level=900, seed=1)
    (chart,) = shown.price_chart([dataset(early, "Early"), dataset(late, "Late")], "rebased")
    for trace in plotly_figure(chart).data:
        assert pd.Series(trace.y, trace.x)["2021-03-01"] == pytest.approx(100)
    apart = [dataset(early, "Early"), dataset(walk(start="2023-01-02"), "Later")]
    assert "not rebased" in shown.price_chart(apart, "rebased")[0].text


def test_the_statistics_have_a_column_a_series():
    prices = walk(300)
    short, table = shown.statistics([dataset(prices, "Oil"), dataset(prices[:5], "Gas")], compute)
    column = table.frame.set_index("Statistic")["Oil"]
    assert column["Standard deviation"] == pytest.approx(np.log(prices).diff().std())
    assert (column["Observations"], len(column)) == (300, 30)
    assert short.text.startswith("Gas: The series holds only 5 prices")


@pytest.mark.parametrize("scale", SCALES)
def test_every_tab_is_presentable(scale):
    dirty = walk(200)
    dirty.iloc[[0, 30, 60]] = 1e-10, -1, 500
    file = loaded(csv_of(dirty))
    chosen = [*file.datasets, dataset(walk() * 0 + 3, "Flat"), *loaded(CURVE, "curve.csv").datasets]
    blocks = [
        *shown.price_chart(chosen, scale),
        *shown.returns_chart(chosen),
        *shown.statistics(chosen, compute),
        *shown.quality(chosen),
        *shown.contents(file),
    ]
    assert_presentable(
        Analysis("", file.summary, main=blocks, notes=shown.series_notes(file, chosen))
    )


def test_a_step_that_is_called_repaired_is_not_drawn():
    file = load(Source("cents.csv", shared_path("unit_change.csv", "faults").read_bytes()))
    (chart,) = shown.price_chart(file.datasets, "same")
    assert np.abs(np.diff(np.log(chart.figure.data[0]["y"]))).max() < 0.2
    assert "Drawn as repaired" in chart.caption
