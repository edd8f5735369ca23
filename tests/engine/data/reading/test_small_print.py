"""Units, fractions, spans, titles and archives, and numbers that are no prices."""

import io
import zipfile

import pandas as pd
import pytest

from engine.data import Ambiguity, read_all, read_prices
from engine.data.calendar.frequency import frequency_name
from tests.reference import shared_path


def days(header, row):
    return (
        header
        + "\n"
        + "".join(f"2024-01-{day},{row}\n".format(n=day * 7 % 11 + 40) for day in range(13, 25))
    )


@pytest.mark.parametrize(
    ("header", "row", "unit"),
    [
        ("date,currency,unit,price\n,,,$", "KES,KG,{n}", "KES/kg"),
        ("date,price", "Rs {n}.33", "Rs"),
        ("date,unit,price", "Per dozen,Rs. {n}", "Rs/dozen"),
        ("date,unit,price", "Per dozen,{n}", "per dozen"),
    ],
)
def test_units(header, row, unit):
    assert read_prices(days(header, row)).unit == unit


@pytest.mark.parametrize(
    ("cell", "price"), [("452 1/4", 452.25), ("452¾", 452.75), ("98-5/8", 98.625)]
)
def test_fractions(cell, price):
    assert set(read_prices(days("date,price", cell)).series) == {price}


def test_tonnages_tax_rates_and_bulletin_numbers_are_no_prices():
    header = "date,Bulletin No.,Tonnage,VAT rate,VAT (%),Diesel incl. VAT,Wheat (MT)"
    file = read_all(days(header, ",".join(["{n}"] * 6)))
    assert list(file.series) == ["Diesel incl. VAT", "Wheat (MT)"]


@pytest.mark.parametrize(
    ("title", "spelling", "start"),
    [
        ("Daily prices 2023", "%d-%b", "2023-03-06"),
        ("Onions in March 2024", "%b %d", "2024-02-20"),
        ("Preise 2021", "%d.%m.", "2021-03-08"),
        ("Season 2022/23", "%d %B", "2022-12-12"),
    ],
)
def test_a_title_gives_the_year(title, spelling, start):
    dates = pd.bdate_range(start, periods=25)
    rows = "".join(f"{date:{spelling}},{40 + date.day % 7}.5\n" for date in dates)
    assert read_prices(f"{title},\nDate,Price\n{rows}").series.index.tolist() == dates.tolist()


def test_months_with_their_own_year_ignore_the_title():
    dates = pd.date_range("2019-01", periods=11, freq="MS")
    rows = "".join(f"{date:%b-%y},{40 + date.month % 7}.5\n" for date in dates)
    assert (
        read_prices(f"Yearbook 2024,\nDate,Price\n{rows}").series.index.tolist() == dates.tolist()
    )


def test_a_span_of_time_is_dated_by_its_start():
    hours = pd.date_range("2024-03-13", periods=48, freq="h")
    spans = (f"{h:%d/%m/%Y %H:%M:%S} - {h + hours.freq:%d/%m/%Y %H:%M:%S}" for h in hours)
    rows = "".join(f"{span},{i}.5\n" for i, span in enumerate(spans))
    assert read_prices(f"MTU,Price\n{rows}").series.tolist() == [23.5, 47.5]


def test_two_prices_a_year_are_not_quarterly():
    rows = "".join(
        f"{year}-{month}-01,{year % 7 + 9}\n"
        for year in range(2005, 2020)
        for month in ("01", "07")
    )
    prices = read_prices(f"date,price\n{rows}")
    assert frequency_name(prices.series.index.values, prices.frequency) == "half-yearly"


def test_a_zip_offers_its_members():
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("notes.txt", "About the prices")
        archive.writestr("prices.csv", days("date,price", "{n}"))
    with pytest.raises(Ambiguity) as asked:
        read_prices(packed.getvalue())
    assert (asked.value.override, asked.value.choices) == ("member", ("notes.txt", "prices.csv"))
    assert len(read_prices(packed.getvalue(), member="prices.csv").series) == 12


def test_a_code_stays_only_where_names_are_alike():
    goods = [("Maize", 1), ("Maize", 2), ("Beans", 3)]
    rows = "".join(
        f"2024-01-{d},{name},{code},{d + code}\n" for d in range(13, 25) for name, code in goods
    )
    series = read_all(f"date,product,product_id,price\n{rows}").series
    assert list(series) == ["Beans", "Maize, 1", "Maize, 2"]
    assert series["3"] is series["Beans"]


def test_faostat_months_are_found_by_their_codes_too():
    series = read_all(shared_path("faostat_pp_hdx.csv.gz", "faults/downloads")).series
    name = "Raw milk of cattle, Producer Price (LCU/tonne)"
    assert series[f"{name}, 7003"] is series[name]
    assert series[f"{name}, 7021"].frequency == "annual"


def test_a_row_in_a_block_is_found_without_its_heading():
    series = read_all(shared_path("gdt_trading_events.xls.gz", "faults/downloads")).series
    assert series["GDT Price Index"] is series["Price Indices, GDT Price Index"]
    assert "WMP" not in series  # two blocks have it
