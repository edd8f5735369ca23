import pytest

from engine import data
from tests.price_files import noted, text, workbook


def priced(cells, separator="\t", **overrides):
    rows = [f'2024-01-{day:02d}{separator}"{cell}"' for day, cell in enumerate(cells, 1)]
    return data.read_prices(text(f"date{separator}price", *rows), **overrides)


@pytest.mark.parametrize(
    "cell",
    [
        *("1234.5", "1,234.50", "1.234,5", "1234,50", "1 234,5", "1\xa0234,5", "1\u202f234.5"),
        *("1'234.5", "1’234.50", "$1,234.50", "US$ 1234.5", "R$ 1.234,50", "1.234,5 €", "+1234.5"),
        *("1234,5 zł", "1 234,50 Kč", "KSh 1,234.5", "1234.5 USD/t", "1.2345E+03", "1,2345e3"),
        *("1234.5*", "1234.5 p", "1234.5(P)", "１２３４.５", "1.2345K", "1234'4", "1234-4"),
    ],
)
def test_ways_to_write_a_number(cell):
    assert list(priced([cell]).series) == [pytest.approx(1234.5, rel=1e-15)]


@pytest.mark.parametrize("cell", ["-37.63", "−37,63", "(37.63)", "-$37.63", "$-37.63", "37.63-"])
def test_ways_to_write_a_negative_number(cell):
    assert list(priced([cell]).series) == [-37.63]


@pytest.mark.parametrize("cell", ["", ".", "..", "…", "-", ":", "NA", "n.d.", "null", "#N/A", "x"])
def test_missing_markers_are_not_complained_of(cell):
    prices = priced(["1.5", cell, "2.5"])
    assert list(prices.series) == [1.5, 2.5]
    assert prices.notes == ("Skipped 1 date without a price, starting with 2024-01-02.",)


@pytest.mark.parametrize("cell", ["about 2", "#DIV/0!", "inf", "1e999", "1.2.3", "2-3", "01. Mai"])
def test_a_cell_that_is_no_number_is_named(cell):
    prices = priced(["1.5", cell, "2.5"])
    assert list(prices.series) == [1.5, 2.5]
    assert noted(prices, f"“{cell}” in row 3")


@pytest.mark.parametrize(
    ("cells", "separator", "expected"),
    [
        (["1.234", "1.24"], ";", [1.234, 1.24]),
        (["1.234", "999,5"], ";", [1234, 999.5]),
        (["1.012", "987"], ",", [1012, 987]),
        (["1,012", "987"], ";", [1012, 987]),
        (["2,113", "2"], "\t", [2.113, 2]),
        (["2.113", "2.088"], ",", [2.113, 2.088]),
        (["2,113", "2,088"], ",", [2113, 2088]),
        (["2,113", "2,088"], ";", [2.113, 2.088]),
        (["0,113", "0,088"], ",", [0.113, 0.088]),
        (["12,34,567.5", "1,000"], ",", [1234567.5, 1000]),
        (["12.4", "12,5", "12.6"], ";", [12.4, 12.5, 12.6]),
    ],
)
def test_the_decimal_mark_comes_from_the_column(cells, separator, expected):
    assert list(priced(cells, separator).series) == expected


def test_another_column_settles_the_mark():
    file = text("date;a;b", "2024-01-15;1.234;0,5", "2024-01-16;1.240;0,7")
    assert list(data.read_prices(file, "a").series) == [1234, 1240]


@pytest.mark.parametrize(("cells", "separator"), [(["1.234", "1.240"], ";"), (["1,234"], "\t")])
def test_two_plausible_marks_are_asked_about(cells, separator):
    with pytest.raises(data.Ambiguity) as asked:
        priced(cells, separator)
    assert asked.value.override == "decimal"
    answers = {priced(cells, separator, decimal=one).series.iloc[0] for one in asked.value.choices}
    assert answers == {1.234, 1234}


def test_decimal_points_that_a_spreadsheet_took_for_thousands_are_refused():
    with pytest.raises(data.InputError, match="as it was downloaded"):
        priced(["81.510.002", "81.769.997", "82.75", "83.180.001"], ";")


def test_a_workbook_number_is_not_reinterpreted():
    file = workbook(Sheet=[["2024-01-15", 1.234], ["2024-01-16", "1,25"], ["2024-01-17", "1,260"]])
    assert list(data.read_prices(file).series) == [1.234, 1.25, 1.26]
