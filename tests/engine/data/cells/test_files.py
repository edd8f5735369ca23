"""Formats, encodings, real downloads, and files that must be refused."""

import gzip
import io
import json
import zipfile

import numpy as np
import pandas as pd
import pytest

from engine import data
from engine.data import limits
from tests.price_files import assert_same, noted, text, walk, workbook
from tests.reference import SHARED, shared_frame, shared_path

SERIES = walk()
CSV = SERIES.rename("price").rename_axis("date").to_csv().encode()
XLSX = workbook(Sheet=[("date", "price"), *SERIES.items()])
EXPORTS = sorted(path.name for path in SHARED.glob("exports/*") if path.suffix != ".json")


def zipped(**members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def ods(rows):
    cells = "".join(
        f'<table:table-row><table:table-cell office:value-type="date" office:date-value="{d:%F}"/>'
        f'<table:table-cell office:value-type="float" office:value="{price}"/></table:table-row>'
        for d, price in rows
    )
    return zipped(
        **{
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": "<office:document-content><office:body><office:spreadsheet>"
            f'<table:table table:name="S">{cells}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        }
    )


FORMATS = {
    "xlsx": XLSX,
    "ods": ods(SERIES.items()),
    "gzip": gzip.compress(CSV),
    "zip": zipped(**{"prices.csv": CSV, "__MACOSX/._prices.csv": b"\0"}),
    "zipped workbook": zipped(**{"prices.xlsx": XLSX}),
    "parquet": SERIES.to_frame("price").to_parquet(),
    "parquet with a zone": SERIES.tz_localize("Asia/Tokyo")
    .astype("float32")
    .to_frame("p")
    .to_parquet(),
    "pasted text": CSV.decode().replace(",", "\t"),
    "declared separator": b"sep=^\n" + CSV.replace(b",", b"^"),
    "old Mac line ends": CSV.replace(b"\n", b"\r"),
    **{name: CSV.decode().encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")},
}


@pytest.mark.parametrize("form", FORMATS)
def test_formats(form):
    assert_same(data.read_prices(FORMATS[form]).series, SERIES)


def test_the_extension_is_not_believed(tmp_path):
    (tmp_path / "prices.csv").write_bytes(XLSX)
    (tmp_path / "prices.xls").write_bytes(CSV)
    for path in tmp_path.iterdir():
        assert_same(data.read_prices(path).series, SERIES)
        assert_same(data.read_prices(str(path)).series, SERIES)


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp1252", "Preço à vista (€)"),
        ("cp1252", "Heizöl, Süddeutschland"),
        ("cp1252", "Blé tendre"),
        ("cp1252", "Smør"),
        ("cp1250", "Zamknięcie"),
        ("cp1250", "Pszenica, zł"),
        ("cp1250", "Pšenice potravinářská"),
        ("cp1254", "Buğday fiyatı"),
        ("cp1251", "Пшеница"),
        ("cp1253", "Τιμή σιταριού"),
        ("gb18030", "收盘价"),
        ("cp932", "終値"),
        ("cp949", "종가"),
        ("mac_roman", "Clôture"),
    ],
)
def test_legacy_code_pages(encoding, name):
    whole = data.read_all(text(f"date;{name}", "2024-01-15;1,5", encoding=encoding))
    assert list(whole.series) == [name]
    assert noted(whole, encoding)


def test_slips_in_a_label_make_no_new_series():
    rows = text("date,item,p", "2024-01,Blé,1", "2024-01,Riz,9", "2024-02,BLÉ.,2", "2024-02,Riz,9")
    whole = data.read_all(rows + text("2024-03,Blé,3", encoding="cp1252"))
    assert list(whole.series["Blé"].series) == [1, 2, 3]


def test_the_user_sets_the_encoding():
    file = text("date;Нефть", "2024-01-15;1,5", encoding="koi8-r")
    assert list(data.read_all(file, encoding="koi8-r").series) == ["Нефть"]


@pytest.mark.parametrize("name", EXPORTS or ["none"])
def test_real_downloads(name):
    answers = json.loads(shared_path("expected.json", "exports").read_text("utf-8"))
    expected = next(one for one in answers if one["file"] == name)
    prices = data.read_prices(shared_path(name, "exports"), expected["column"], expected["where"])
    series = prices.series
    assert (len(series), prices.frequency) == (expected["n"], expected["frequency"])
    for end, place in (("first", 0), ("last", -1)):
        assert series.index[place] == pd.Timestamp(expected[end][0])
        assert series.iloc[place] == pytest.approx(expected[end][1], rel=1e-12)
    assert series.sum() == pytest.approx(expected["sum"], abs=1e-5)


def test_the_whole_world_bank_workbook():
    whole = data.read_all(shared_path("world_bank_pink_sheet_2026.xlsx", "exports"))
    assert whole.summary == "Sheet Monthly Prices, 797 months, 71 series, decimal point"
    expected = shared_frame("pink_sheet_2026.csv")
    for prices, name in zip(whole.series.values(), expected, strict=True):
        assert_same(prices.series, expected[name].dropna())


def test_both_layouts_of_the_climate_index():
    expected = shared_frame("oni.csv")["oni"]
    assert_same(data.read_prices(shared_path("oni.ascii.txt"), "ANOM").series, expected)
    later = data.read_prices(shared_path("oni_psl.txt")).series
    assert list(later.index) == list(pd.date_range("1950-01", "2026-05", freq="MS"))
    assert np.abs(later - expected).max() < 0.151


REFUSALS = [
    (b"", "empty"),
    (b"\xef\xbb\xbf \r\n,,\r\n", "empty"),
    (workbook(Sheet=[]), "empty"),
    (b"%PDF-1.7\n1 0 obj", "a PDF"),
    (b"\x89PNG\r\n\x1a\n\0\0", "an image"),
    (b"\xff\xd8\xff\xe0\0\x10JFIF", "an image"),
    (XLSX[: len(XLSX) // 2], "cut off"),
    (gzip.compress(CSV)[:-30], "cut off"),
    (FORMATS["parquet"][:-30], "cut off"),
    (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600), "cut off"),
    (np.random.default_rng(0).bytes(5000), "neither text nor a workbook"),
    (zipped(a=CSV, b=CSV), "holds a and b"),
    (b"<!DOCTYPE html><html><body>Please log in</body></html>", "web page"),
    (b'{"date": ["2024-01-15"], "price": [1]}', "JSON"),
    (text("date,price"), "header and no rows"),
    (text("wheat,maize", "1.5,2.5", "1.6,2.4"), "no dates"),
    (text("date,price", "soon,1", "later,2"), "row 2 has “soon”"),
    (text("date,price", "2024-01-15,high", "2024-01-16,low"), "no numbers: row 2 has “high”"),
    (text("date", "2024-01-15", "2024-01-16"), "no numbers"),
    (text("date,volume", "2024-01-15,100", "2024-01-16,200"), "No column looks like prices"),
    (text("Minutes of 2024-01-15 at 10", "We met and spoke of 3 things", "and left at 11"), "text"),
    ("no such file.csv", "Could not open"),
    (42, "path or its bytes"),
]


@pytest.mark.parametrize(("source", "cause"), REFUSALS, ids=[cause for _, cause in REFUSALS])
@pytest.mark.parametrize("read", [data.read_prices, data.read_all, data.read_bars, data.read_curve])
def test_refusals_name_their_cause(read, source, cause):
    with pytest.raises(data.InputError, match=cause):
        read(source)


def test_the_limit_on_size():
    with pytest.raises(data.InputError, match="limit of 100 MB"):
        data.read_all(bytes(limits.MOST_BYTES + 1))


def test_the_limit_on_rows():
    with pytest.raises(data.InputError, match="limit of 2 million rows"):
        data.read_all(b"2024-01-15,1\n" * 2_002_000)


@pytest.mark.parametrize("pack", [gzip.compress, lambda content: zipped(**{"xl/a.xml": content})])
def test_the_limit_on_unpacked_size(pack, monkeypatch):
    monkeypatch.setattr(limits, "MOST_UNPACKED_BYTES", limits.MEGABYTE)
    with pytest.raises(data.InputError, match=r"Unpacked, .* limit of 1 MB"):
        data.read_all(pack(bytes(2 * limits.MEGABYTE)))


def test_one_far_cell_does_not_exhaust_the_memory():
    with zipfile.ZipFile(io.BytesIO(XLSX)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    far = b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>'
    sheet = "xl/worksheets/sheet1.xml"
    parts[sheet] = parts[sheet].replace(b"</sheetData>", far)
    with pytest.raises(data.InputError, match="40 million cells"):
        data.read_all(zipped(**parts))
