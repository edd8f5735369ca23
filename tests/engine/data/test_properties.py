"""Any mix of forms reads back the same, and no damage raises anything but InputError."""

import csv
import gzip
import io
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import data
from tests.price_files import assert_same, bars, text, walk, workbook

GERMAN = "Jan Feb Mär Apr Mai Jun Jul Aug Sep Okt Nov Dez"
DAY_FORMS = [
    *(
        lambda d, form=form: f"{d:{form}}"
        for form in ("%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d.%m.%y")
    ),
    *(lambda d, form=form: f"{d:{form}}" for form in ("%d/%m/%Y", "%m/%d/%Y", "%d-%b-%y")),
    *(lambda d, form=form: f"{d:{form}}" for form in ("%b %d, %Y", "%Y-%m-%dT00:00:00+02:00")),
    lambda d: f"{d.month}/{d.day}/{d:%y}",
    lambda d: f"{d.day}. {GERMAN.split()[d.month - 1]} {d.year}",
    lambda d: str(d.toordinal() - 693_594),
    lambda d: str(int(d.timestamp())),
]
MONTH_FORMS = [
    lambda d, f=form: f"{d:{f}}" for form in ("%YM%m", "%Y-%m", "%b-%y", "%m/%Y", "%Y%m")
]
NUMBER_FORMS = [
    "{:.2f}".format,
    "{:,.2f}".format,
    "${:,.2f}".format,
    "{:.8e}".format,
    lambda x: f"{x:.2f}".replace(".", ","),
    lambda x: f"{x:,.2f} €".translate(str.maketrans(",.", ".,")),
    lambda x: f"{x:,.2f}".translate(str.maketrans(",.", " ,")),
]
NAMES = [("Date", "Price"), ("Datum", "Schlusskurs"), ("", "Blé"), ("when", "Crude oil, WTI"), None]
TITLES = [[], [["Spot prices"], []], [["Source:", "An office"], ["Exported", "2024-05-06"], []]]
FOOTERS = [[], [[], ["Note: 1 ton is 1,000 kg; see page 2."]], [["", ""], ["", ""]]]


@st.composite
def written_series(draw):
    def one_of(choices):
        return draw(st.sampled_from(choices))

    freq = one_of(["B", "W-FRI", "MS"])
    series = walk(
        draw(st.integers(30, 90)),
        freq,
        f"{draw(st.integers(1975, 2015))}-03-01",
        one_of([3, 80, 990, 2000, 45_000]),
        draw(st.integers(0, 99)),
    )
    date, number = one_of(DAY_FORMS + MONTH_FORMS * (freq == "MS")), one_of(NUMBER_FORMS)
    missing = draw(st.sets(st.integers(0, len(series) - 1), max_size=3))
    marker, names = one_of(["", ".", "NA", "…", "#N/A"]), one_of(NAMES)
    rows = [
        [date(when), marker if i in missing else number(price)]
        for i, (when, price) in enumerate(series.items())
    ]
    rows = ([list(names)] if names else []) + rows[:: one_of([1, -1])]
    order, margin = one_of([1, -1]), one_of([[], [""]])
    rows = one_of(TITLES) + [margin + row[::order] + margin for row in rows] + one_of(FOOTERS)
    expected = series.drop(series.index[list(missing)])
    if draw(st.integers(0, 5)) == 0:
        return workbook(Notes=[["About"]], Data=rows), expected
    file = io.StringIO()
    csv.writer(
        file,
        delimiter=one_of(",;\t|"),
        quoting=one_of([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
        lineterminator=one_of(["\n", "\r\n", "\r"]),
    ).writerows(rows)
    content = file.getvalue().encode(one_of(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
    return one_of([bytes, gzip.compress])(content), expected


@settings(max_examples=300)
@given(written_series())
def test_any_mix_of_forms_reads_back_the_same(case):
    file, expected = case
    assert_same(data.read_prices(file).series, expected)


SOUND = [
    bars(25).to_csv().encode(),
    bars(25, "h").to_csv(sep=";", decimal=",", date_format="%d.%m.%y %H:%M").encode("utf-16"),
    bars(25).to_string().encode(),
    bars(25).to_parquet(),
    gzip.compress(bars(25).to_csv().encode(), mtime=0),
    workbook(Sheet=[("date", "price"), *walk(25).items()]),
    bars(8).to_html().encode(),
    text("Year,Jan,Feb,Mar,Apr", "2022,1.5,2,3,4", "2023,5,6,7,8.5", "2024,9"),
    text("Item,Unit,2023M11,2023M12,2024M01", "Wheat,kg,1,2,3", "Maize,kg,4,5,6"),
    text("date,F1,F2,F3", *(f"2024-01-{day},1.5,2.5,3.5" for day in range(10, 20))),
    text(
        "date,market,contract,expiry,price",
        *(
            f"1/{day}/24,A,CL{m}24,{n}/20/24,7{n}.5"
            for day in (15, 16)
            for n, m in enumerate("GHJ", 1)
        ),
    ),
]
INSERTS = st.binary(max_size=3) | st.sampled_from([bytes([one]) for one in b'\n,;"\t 09-./:'])


@st.composite
def damaged_files(draw):
    content = draw(st.sampled_from(SOUND))
    for _ in range(draw(st.integers(1, 5))):
        start = draw(st.integers(0, len(content)))
        lost = draw(st.sampled_from([0, 1, 1, 5, 40, len(content)]))
        content = content[:start] + draw(INSERTS) + content[start + lost :]
    return content


@pytest.mark.filterwarnings("error")
@settings(max_examples=400)
@given(damaged_files())
def test_damage_gives_a_sound_result_or_an_input_error(content):
    for read in (data.read_bars, data.read_curve):
        with suppress(data.InputError):
            assert len(read(content).frame)
    with suppress(data.InputError):
        for prices in data.read_all(content).series.values():
            series = prices.series
            assert series.index.is_monotonic_increasing
            assert series.index.is_unique
            assert series.abs().lt(float("inf")).all()
