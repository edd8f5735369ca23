import base64
import csv
import io
from datetime import datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest

from dashboard.export.figures import chart_html, drawable
from dashboard.export.tables import sheet_names, table_csv, workbook
from dashboard.presentation import charts
from dashboard.presentation.blocks import Chart, Table
from dashboard.presentation.formats import CHANGE, NUMBER, P_VALUE, PERCENT, PRICE
from tests.simulated import random_walk

TABLE = Table(
    "Moves",
    pd.DataFrame(
        {
            "Series": ["=SUM(A1)", "<b>x</b>"],
            "Date": pd.to_datetime(["2024-03-01", None]),
            "=Move": [-0.0512345, np.nan],
        }
    ),
    {"=Move": PERCENT},
)


@pytest.mark.parametrize(
    ("shown", "value", "text"),
    [
        (NUMBER, 4.79e-6, "0.000004790"),
        (NUMBER, 1e-17, "0"),
        (NUMBER, np.int64(12), "12"),
        (NUMBER, np.inf, "–"),
        (PRICE, 6730.951, "6,730.95"),
        (PRICE, 0.41733, "0.4173"),
        (CHANGE, 0.072, "+7.2%"),
        (CHANGE, -0.00001, "0.0%"),
        (P_VALUE, 1e-9, "<0.001"),
        (PERCENT, None, "–"),
    ],
)
def test_numbers_read_well(shown, value, text):
    assert shown(value) == text


def test_csv_keeps_numbers_whole_and_formulas_inert():
    rows = list(csv.reader(io.StringIO(table_csv(TABLE).decode("utf-8-sig"))))
    assert rows == [
        ["Series", "Date", "'=Move"],
        ["'=SUM(A1)", "2024-03-01", "-0.0512345"],
        ["<b>x</b>", "", ""],
    ]


def test_excel_holds_real_dates_numbers_and_text():
    sheet = openpyxl.load_workbook(io.BytesIO(workbook([TABLE])))["Moves"]
    name, date, move = sheet[2]
    assert (name.value, name.data_type) == ("=SUM(A1)", "s")
    assert date.value == datetime(2024, 3, 1)
    assert (move.value, move.number_format) == (-0.0512345, "#,##0.0%")
    assert sheet["C3"].value is None


def test_sheet_names_are_legal_and_distinct():
    names = sheet_names(["a/b: [c]", "x" * 40, "X" * 40, "''"])
    assert names == ["a b c", "x" * 31, "X" * 29 + " 2", "Table"]


def test_a_chart_shows_markup_as_text_and_carries_our_template():
    figure = charts.figure("<i>unit</i>")
    figure.add_trace(charts.bars(["<b>x</b>"], [1.0], "</script><b>x</b>"))
    chart = Chart("Title", figure)
    spec = drawable(chart)
    assert spec["data"][0]["x"] == ["&lt;b&gt;x&lt;/b&gt;"]
    assert spec["layout"]["yaxis"]["title"]["text"] == "&lt;i&gt;unit&lt;/i&gt;"
    assert spec["layout"]["template"]["layout"]["colorway"] == charts.PALETTE
    assert b"<b>x</b>" not in chart_html(chart, "<b>x</b>")


def test_a_chart_is_drawn_with_every_point():
    prices = random_walk(20_000)
    figure = charts.figure("Price").add_trace(charts.line(prices.index, prices, "a"))
    (line,) = drawable(Chart("Prices", figure))["data"]
    assert np.frombuffer(base64.b64decode(line["y"]["bdata"])).tolist() == prices.tolist()
    assert list(line["x"]) == list(prices.index.strftime("%Y-%m-%d"))


@pytest.mark.parametrize(
    ("size", "freq", "opening"), [(3000, "B", 3), (900, "B", "All"), (900, "W", "All")]
)
def test_only_a_long_daily_chart_opens_on_its_last_three_years(size, freq, opening):
    prices = random_walk(size, freq)
    figure = charts.figure("Price").add_trace(charts.line(prices.index, prices, "a"))
    assert drawable(Chart("Prices", figure))["layout"]["meta"]["dates"]["opening"] == opening


def test_the_years_in_view_end_where_a_projection_begins():
    prices = random_walk(4000)
    past, ahead = prices[:3000], prices[3000:]
    lines = [charts.line(each.index, each, "a") for each in (past, ahead)]
    dates = drawable(Chart("Prices", charts.figure("Price").add_traces(lines)))["layout"]["meta"][
        "dates"
    ]
    assert [dates["now"], dates["last"]] == list(prices.index[[2999, -1]].strftime("%Y-%m-%d"))


@pytest.mark.parametrize(("freq", "form"), [("B", "%-d %b %Y"), ("W", "%-d %b %Y"), ("MS", None)])
def test_the_hover_names_the_day_of_a_daily_or_weekly_price(freq, form):
    prices = random_walk(50, freq)
    figure = charts.figure("Price").add_trace(charts.line(prices.index, prices, "a"))
    assert drawable(Chart("Prices", figure))["layout"]["xaxis"].get("hoverformat") == form
