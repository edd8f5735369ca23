"""Files as public portals give them, and others of their kinds."""

import gzip
import io
import json
import pickle

import numpy as np
import pandas as pd
import pytest
import xlsxwriter

from engine.data import Ambiguity, read_all, read_curve, read_prices
from engine.data.cells.sheets import read_sheets
from engine.data.futures.contracts import delivery
from engine.data.overrides import Overrides
from tests.reference import shared_path

FOLDER = "faults/downloads"
NAMES = (
    "faostat_producer",
    "usda",
    "agmarknet",
    "kamis",
    "jepx",
    "czce",
    "nass",
    "pihps",
    "eurostat",
    "fews",
    "wfp",
    "faostat_pp",
    "conab",
    "entsoe",
    "gdt",
    "owid",
)
MONTHS = pd.date_range("2020-01-01", periods=12, freq="MS").month_name()


def download(name):
    lists = (shared_path(each, FOLDER) for each in ("expected.json", "expected_more.json"))
    known = (one for each in lists for one in json.loads(each.read_text(encoding="utf-8")))
    (case,) = (one for one in known if one["file"].startswith(name))
    return shared_path(case["file"], FOLDER), {"overrides": {}} | case


def assert_known(source, case):
    prices = read_prices(source, case["column"], case["where"], **case["overrides"])
    series = prices.series
    assert (len(series), prices.frequency) == (case["n"], case["frequency"])
    ends = [[f"{series.index[i]:%Y-%m-%d}", series.iloc[i]] for i in (0, -1)]
    assert [[date, round(price, 6)] for date, price in ends] == [case["first"], case["last"]]
    assert series.sum() == pytest.approx(case["sum"])


@pytest.mark.parametrize("name", NAMES)
def test_a_download_gives_its_known_series(name):
    assert_known(*download(name))


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize(
    ("separator", "encoding", "spelling"),
    [(";", "utf-16", "%d.%m.%Y"), ("\t", "utf-8-sig", "%d %b %Y"), (",", "utf-8", "%Y/%m/%d")],
)
def test_so_does_a_copy_saved_again(name, separator, encoding, spelling):
    path, case = download(name)
    sheet = "Summary" if name == "gdt" else case["overrides"].get("sheet")
    (grid,) = read_sheets(path, Overrides(sheet=sheet)).values()
    cells = pd.Series(grid.texts.strings.to_pylist())
    dates = pd.to_datetime(cells, format="%Y-%m-%d", errors="coerce")
    cells = cells.where(dates.isna(), dates.dt.strftime(spelling)).to_numpy()
    text = pd.DataFrame(cells[grid.codes]).to_csv(sep=separator, header=False, index=False)
    assert_known(text.encode(encoding), case)


def test_faostat_has_years_and_months_apart():
    path, case = download("faostat_producer")
    series = read_all(path).series
    name = "Austria, Producer Price (LCU/tonne)"
    months, years = series[name], series[f"{name}, Annual value"]
    assert (months.frequency, len(months.series), months.unit) == ("monthly", 72, "LCU/tonne")
    assert (years.frequency, years.series["2016-01-01"]) == ("annual", 2216)
    assert series[f"{name}, 7021"] is years
    for where in ({"Months": "Annual value"}, {"Months Code": 7021}):
        assert (
            read_prices(path, where=case["where"] | where).series.tolist() == years.series.tolist()
        )
    header, *lines = gzip.decompress(path.read_bytes()).splitlines()
    assert_known(b"\n".join([header, *(line for line in lines if b'"Austria"' in line)]), case)


def test_whole_years_are_never_spliced_with_months():
    rows = [f"{year},YEAR,{year - 2000}.5" for year in range(2001, 2021)]
    rows += [f"2020,{month[:3].upper()},{i}.25" for i, month in enumerate(MONTHS, 30)]
    source = "\n".join(["Year,Period,Value", *rows]).encode()
    found = {
        name: (one.frequency, len(one.series)) for name, one in read_all(source).series.items()
    }
    assert found == {"Value": ("monthly", 12), "YEAR": ("annual", 20)}
    assert "Left out 20 rows for whole years" in read_prices(source).notes[0]


def test_years_across_with_months_down():
    rows = [
        f"{area},{7001 + i},{month},{100 + i}.5,A,{120 + i}.5,A"
        for area in ("Chad", "Mali")
        for i, month in enumerate([*MONTHS, "Annual value"])
    ]
    source = "\n".join(["Area,Months Code,Months,Y2019,Y2019F,Y2020,Y2020F", *rows]).encode()
    series = read_all(source).series
    assert list(series) == ["Chad", "Chad, Annual value", "Mali", "Mali, Annual value"]
    assert series["Mali"].series["2020-03-01"] == 122.5
    assert series["Mali, Annual value"].series.tolist() == [112.5, 132.5]


@pytest.mark.parametrize("where", [{"geo": "FR"}, {"Label 1": "M,I15,FR"}])
def test_eurostats_newer_header(where):
    source = (
        b"freq,unit,geo\\TIME_PERIOD\t2020-01\t2020-02\nM,I15,DE\t1.5\t1.6\nM,I15,FR\t2.5\t2.6\n"
    )
    assert read_prices(source, where=where).series.tolist() == [2.5, 2.6]


def test_a_row_number_gives_way_to_a_name_and_still_finds_it():
    path, _ = download("pihps")
    series = pickle.loads(pickle.dumps(read_all(path, decimal="point").series))
    rice = series["Beras Kualitas Bawah I"]
    assert "1" not in list(series)
    assert series["1"] is series.get("1") is rice
    assert "99" not in series
    assert (rice.commodity, rice.unit) == ("Beras Kualitas Bawah I", "Rp")
    assert len(read_prices(path, where={"No": 1}, decimal="point").series) == 292


def test_keys_that_share_a_cell_can_be_filtered():
    path, case = download("eurostat")
    assert_known(path, case | {"where": {"geo": "AT", "currency": "EUR", "prod_veg": "01110000"}})
    wheat = read_all(path, where={"geo": "AT"}).series["EUR,01110000,AT"]
    assert (wheat.market, wheat.commodity, wheat.unit) == ("AT", "01110000", "EUR")


def test_a_cell_flagged_as_a_forecast_is_no_price():
    prices = read_prices(b"unit,geo\\time\t2019\t2020\t2021\nEUR,AT\t1.5\t2.5 p\t3.5 f\n")
    assert prices.series.tolist() == [1.5, 2.5]
    assert "1 value flagged as a forecast" in prices.notes[0]


def test_prices_by_the_kilogram_are_put_in_the_bag_that_follows():
    cells = ["64.00/Kg", "65.00/Kg", "66.00/Kg", "5,400.00/90Kg Bag", "5,500.00/90Kg Bag"]
    source = "Date\tPrice\n" + "".join(f"2024-01-0{i}\t{one}\n" for i, one in enumerate(cells, 1))
    found = {one.unit: one.series.tolist() for one in read_all(source.encode()).series.values()}
    assert found == {"per 90kg Bag": [5760, 5850, 5940, 5400, 5500]}


def test_a_label_that_separates_a_few_prices_is_found():
    rows = [f"2024-01-{day:02d},B,White,{day}" for day in range(1, 29)]
    source = "\n".join(["date,market,colour,price", *rows, "2024-01-05,B,Yellow,70"]).encode()
    sizes = {name: len(one.series) for name, one in read_all(source).series.items()}
    assert sizes == {"White": 28, "Yellow": 1}


def test_blocks_of_years_under_titles():
    block = [f"{year}," + ",".join([f"{year - 2000}.5"] * 12) for year in (2020, 2021)]
    source = "\n".join(["Year," + ",".join(MONTHS), "Gulf", *block, "", "Omaha", *block])
    assert {k: len(v.series) for k, v in read_all(source.encode()).series.items()} == {
        "Gulf": 24,
        "Omaha": 24,
    }


@pytest.mark.parametrize("mark", ["\ufeff{}", "{}", "{}\ufeff"])
@pytest.mark.parametrize(
    "dates", [("01/15/2024", "01/16/2024"), ('""Jan 15, 2024""', '""Jan 16, 2024""')]
)
def test_whole_rows_quoted_into_one_cell(mark, dates):
    rows = [f'"{date},""2,05{i}.50"",""2,040.00"""' for i, date in enumerate(dates)]
    source = "\r\n".join([mark.format('"') + 'Date,""Price"",""Open"""', *rows, ""])
    assert read_prices(source.encode(), "Price").series.tolist() == [2050.5, 2051.5]


def test_three_loose_dates_are_asked_about():
    with pytest.raises(Ambiguity) as raised:
        read_prices(b"date,price\n03/04/2020,1\n07/05/2020,2\n09/11/2020,3\n")
    assert raised.value.override == "date_order"


def test_an_empty_price_column_is_named():
    source = b"date,currency,unit,price,usdprice\n2024-01-15,KES,KG,,0.5\n2024-02-15,KES,KG,,0.6\n"
    (prices,) = read_all(source).series.values()
    assert "price is empty, so the prices are those under usdprice" in prices.notes[0]
    assert prices.unit == "USD/kg"


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp949", ["배추", "양파", "고구마"]),
        ("cp949", ["쌀", "돼지고기", "서울"]),
        ("cp932", ["キャベツ", "東京", "大豆"]),
        ("cp932", ["小麦", "北海道", "灯油"]),
        ("euc_jp", ["キャベツ", "たまねぎ", "大豆"]),
        ("gb18030", ["玉米", "大豆", "白菜"]),
        ("cp950", ["稻米", "高麗菜", "香蕉"]),
    ],
)
def test_east_asian_labels_under_english_headers(encoding, names):
    rows = [f"2024-01-0{day},{name},{day}" for name in names for day in (1, 2, 3)]
    assert set(read_all("\n".join(["date,item,price", *rows]).encode(encoding)).series) == set(
        names
    )


@pytest.mark.parametrize(
    ("label", "month"),
    [("PAZ24", "2024-12"), ("JOU24", "2024-09"), ("JUN24", "2024-06"), ("DEZ24", "2024-12")],
)
def test_a_code_is_not_a_month_name(label, month):
    assert str(np.datetime64(delivery(label)[0], "M")) == month


def test_zhengzhou_codes_name_contracts_and_stay_series():
    path, _ = download("czce")
    curve = read_curve(path).frame
    assert curve["price"][curve["contract"] == "2023-10"].sum() == 1658570
    assert len(read_all(path).series["AP310"].series) == 192
    source = b"date,contract,settle\n2024-11-01,SR501,5800\n2024-11-01,SR505,5750\n"
    assert read_curve(source).frame["contract"].tolist() == ["2025-01", "2025-05"]


def test_serials_from_1904():
    days = pd.bdate_range("2024-01-01", periods=30)
    serials = (days - pd.Timestamp("1904-01-01")).days
    source = pd.DataFrame({"date": serials, "price": 1.5}).to_csv(index=False).encode()
    assert read_prices(source).series.index.tolist() == days.tolist()
    for style in ({}, {"num_format": "yyyy-mm-dd"}):
        file = io.BytesIO()
        with xlsxwriter.Workbook(file, {"date_1904": True}) as book:
            sheet = book.add_worksheet()
            sheet.write_column(0, 0, ["date", *serials[:3]], book.add_format(style))
            sheet.write_column(0, 1, ["price", 1.5, 2.5, 3.5])
        assert read_prices(file.getvalue()).series.index.tolist() == days[:3].tolist()


def test_parquet_with_a_binary_column():
    dates = pd.date_range("2024-01-01", periods=3)
    frame = pd.DataFrame(
        {"date": dates, "shape": [b"\xff\x00", b"\xfe", None], "price": [1.5, 2, 3]}
    )
    assert read_prices(frame.to_parquet()).series.tolist() == [1.5, 2, 3]


def test_the_relative_climate_index():
    source = b"SEAS   YR  ANOM\n DJF 1950 -1.19\n JFM 1950 -1.08\n FMA 1950  0.96\n"
    index = read_prices(source)
    assert (index.frequency, index.series["1950-02-01"]) == ("monthly", -1.08)
