import datetime

import pandas as pd
import pytest

from engine import data
from tests.price_files import assert_same, by_date, noted, text, walk, workbook


def dated(cells, header="date", **overrides):
    rows = [f"{cell}\t{10.5 + i}" for i, cell in enumerate(cells)]
    return data.read_prices(text(f"{header}\tprice", *rows), **overrides)


def dates_of(cells, header="date", **overrides):
    return list(by_date(dated(cells, header, **overrides)))


@pytest.mark.parametrize(
    "cell",
    [
        *("2024-03-15", "2024/3/15", "2024.03.15", "20240315", "15032024", "2024. 03. 15."),
        *("15/03/2024", "3/15/2024", "15.03.2024", "15. 3. 2024", "15-03-2024", "3/15/24"),
        *("15-Mar-24", "15MAR2024", "March 15th, 2024", "Fri, 15 Mar 2024", "2024-Mar-15"),
        *("15. März 2024", "15 mars 2024", "15 de marzo de 2024", "15 de março de 2024"),
        *("15 mrt. 2024", "15 marca 2024", "15 Mart 2024 Cuma", "15 марта 2024 г.", "15.III.2024"),
        *("2024年3月15日", "2024년 3월 15일", "2024M03D15", "2024-W11-5", "Freitag, 15. Mrz 2024"),
        *("2024-03-15T23:30:00-05:00", "2024-03-15 00:00:00+09:00", "3/15/2024 11:00:00 PM"),
        *("15.03.2024 00:00:00.000 GMT+0100", "Mar 15, 2024, 4:00 PM EST", "2024-03-15T00:00Z"),
        *("45366", "45366.75", "1710460800", "1710460800000", "1.7104608E+18", "202403151030"),
        *("2024-03-11 - 2024-03-15", "'2024-03-15", "２０２４-03-15", "2024-03-15 (p)"),
    ],
)
def test_days(cell):
    assert dates_of([cell], date_order=None if cell != "15-Mar-24" else "day first") == [
        "2024-03-15"
    ]


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        *[
            (cell, "2024-10-01")
            for cell in ("2024-10", "2024M10", "2024-M10", "2024MM10", "202410")
        ],
        *[(cell, "2024-10-01") for cell in ("10/2024", "10.2024", "2024.10", "Oct-24", "out/24")],
        *[
            (cell, "2024-10-01")
            for cell in ("Okt. 2024", "październik 2024", "Ekim 2024", "2024年10月")
        ],
        *[(cell, "2024-10-01") for cell in ("ottobre 2024", "Октябрь 2024", "lokakuu 2024")],
        *[(cell, "2024-10-01") for cell in ("2024Q4", "2024-Q4", "Q4 2024", "4Q24", "T4 2024")],
        *[
            (cell, "2024-10-01")
            for cell in ("2024K4", "IV kw. 2024", "4º trimestre 2024", "2024KW04")
        ],
        *[(cell, "2020-01-27") for cell in ("2020-W05", "2020W5", "KW 5/2020", "Week 5 2020")],
        ("2024-S2", "2024-07-01"),
        ("2024", "2024-01-01"),
        ("1960M01", "1960-01-01"),
        ("Jan-60", "1960-01-01"),
    ],
)
def test_periods_are_dated_their_first_day(cell, expected):
    assert dates_of([cell]) == [expected]


def test_numbers_that_are_periods():
    assert dates_of([2023.09, 2023.1, 2023.11]) == ["2023-09-01", "2023-10-01", "2023-11-01"]
    assert dates_of([2023.3, 2023.4, 2024.1]) == ["2023-07-01", "2023-10-01", "2024-01-01"]
    assert dates_of([2023.875, 2023.958, 2024.042]) == ["2023-11-01", "2023-12-01", "2024-01-01"]
    assert dates_of([202401, 202402], "week") == ["2024-01-01", "2024-01-08"]
    assert dates_of([240312, 240313, 240314, 240401], date_order="year first")[0] == "2024-03-12"


def test_crop_years_are_not_months():
    assert dates_of(["2009/10", "2010/11", "2011/12"]) == ["2009-01-01", "2010-01-01", "2011-01-01"]


@pytest.mark.parametrize("form", ["%d/%m/%Y", "%m/%d/%Y", "%d/%m/%y", "%m/%d/%y", "%y/%m/%d"])
@pytest.mark.parametrize("freq", ["MS", "QS", "W-FRI", "B", "ME"])
@pytest.mark.parametrize("step", [1, -1])
def test_the_order_comes_from_the_whole_column(form, freq, step):
    dates = pd.date_range("2003-02-01", periods=40, freq=freq)
    assert dates_of(dates.strftime(form)[::step]) == list(dates.strftime("%Y-%m-%d"))


def test_dates_sorted_as_text():
    dates = pd.date_range("2015-01-01", "2020-12-31", freq="B")
    assert dates_of(sorted(dates.strftime("%d/%m/%y"))) == list(dates.strftime("%Y-%m-%d"))


@pytest.mark.parametrize(
    "cells",
    [
        [f"01/{month:02d}/2024" for month in range(1, 13)],
        [f"01/07/{year}" for year in range(2000, 2020)],
        ["02/01/2024", "03/01/2024", "04/01/2024", "05/01/2024", "08/01/2024"],
    ],
)
def test_two_plausible_orders_are_asked_about(cells):
    with pytest.raises(data.Ambiguity) as asked:
        dated(cells)
    assert (asked.value.override, asked.value.choices) == (
        "date_order",
        ("day first", "month first"),
    )
    for order, form in zip(asked.value.choices, ["%d/%m/%Y", "%m/%d/%Y"], strict=True):
        assert list(dated(cells, date_order=order).series.index) == list(
            pd.to_datetime(cells, format=form)
        )


def test_dots_mean_day_first_and_say_so():
    prices = dated(["01.02.2024", "01.03.2024"])
    assert list(by_date(prices)) == ["2024-02-01", "2024-03-01"]
    assert noted(prices, "day first")


def test_mixed_orders_name_their_rows():
    with pytest.raises(data.Ambiguity, match=r"13/01/2024 in row 2 .* 01/15/2024 in row 4"):
        dated(["13/01/2024", "14/01/2024", "01/15/2024", "01/16/2024"])


def test_an_order_that_cannot_be_is_refused():
    with pytest.raises(data.InputError, match="cannot be read month first"):
        dated(["13/01/2024", "14/01/2024"], date_order="month first")


def test_two_digit_years_run_over_more_than_a_century():
    dates = pd.date_range("1913-01-01", "2024-12-01", freq="MS")
    assert dates_of(dates.strftime("%b-%y")) == list(dates.strftime("%Y-%m-%d"))


def test_days_without_a_year_are_not_taken_for_years():
    with pytest.raises(data.InputError, match="no year"):
        dated(["2-Jan", "3-Jan", "4-Jan", "5-Jan", "8-Jan"])


def test_an_impossible_date_is_left_out_with_its_row():
    prices = dated(["27/02/2023", "28/02/2023", "30/02/2023", "01/03/2023"])
    assert list(by_date(prices)) == ["2023-02-27", "2023-02-28", "2023-03-01"]
    assert noted(prices, "row 4, “30/02/2023”")


def test_many_unreadable_dates_are_refused():
    with pytest.raises(data.InputError, match="row 6"):
        dated([f"2024-01-1{n}" for n in range(4)] + [f"2024-13-1{n}" for n in range(4)])


@pytest.mark.parametrize("as_serial", [False, True])
@pytest.mark.parametrize("form", ["%d/%m/%Y", "%m/%d/%Y"])
def test_days_and_months_that_a_spreadsheet_swapped(form, as_serial):
    def cell(date):
        if date.day > 12:
            return f"{date:{form}}"
        swapped = datetime.date(date.year, date.day, date.month)
        return (swapped - datetime.date(1899, 12, 30)).days if as_serial else swapped

    series = walk(90)
    prices = data.read_prices(
        workbook(Sheet=[(cell(date), price) for date, price in series.items()])
    )
    assert_same(prices.series, series)
    assert noted(prices, "swapped")


def test_months_that_a_spreadsheet_made_into_days_of_january():
    series = walk(30, "MS")
    rows = [(datetime.date(date.year, 1, date.month), price) for date, price in series.items()]
    assert_same(data.read_prices(workbook(Sheet=rows)).series, series)


def test_converted_dates_in_order_are_left_alone():
    series = walk(90)
    rows = [(date if date.day <= 12 else f"{date:%d/%m/%Y}", p) for date, p in series.items()]
    assert_same(data.read_prices(workbook(Sheet=rows)).series, series)


def test_local_midnight_in_unix_time():
    dates = pd.bdate_range("2024-01-08", periods=15, tz="Asia/Tokyo")
    stamps = [int(date.timestamp()) for date in dates]
    expected = list(dates.strftime("%Y-%m-%d"))
    assert dates_of(stamps) == dates_of(stamps, time_zone="Asia/Tokyo") == expected


def test_intraday_rows_become_days():
    file = text(
        "Date,Time,Price",
        *("2024-01-15,4:00 PM,3", "2024-01-15,9:30 AM,1", "2024-01-15,12:00 PM,2"),
        *("2024-01-16,9:30 AM,4", "2024-01-16,4:00 PM,5"),
    )
    prices = data.read_prices(file)
    assert by_date(prices) == {"2024-01-15": 3, "2024-01-16": 5}
    assert noted(prices, "5 intraday rows to 2 days")
    intraday = data.read_intraday(file)
    assert list(intraday) == [1, 2, 3, 4, 5]
    assert intraday.index[2] == pd.Timestamp("2024-01-15 16:00")
    assert data.read_all(file).intraday.equals(intraday)


@pytest.mark.parametrize("level", [2000, 45000, 202400, 1.7e9])
def test_prices_are_not_taken_for_dates(level):
    prices = walk(200, level=level).round().astype(int)
    with pytest.raises(data.InputError, match="no dates"):
        data.read_all(text("a,b", *(f"{price},{price + 1}" for price in prices)))
