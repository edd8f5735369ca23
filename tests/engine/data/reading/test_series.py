"""Choosing a series, repeats, bars, returns, quality and the overrides themselves."""

import dataclasses
import json
import pickle

import numpy as np
import pandas as pd
import pytest

from engine import data
from tests.price_files import assert_same, bars, by_date, noted, text, walk
from tests.reference import shared_path

LONG = text(
    "date,admin1,market,market_id,latitude,commodity,unit,priceflag,price",
    "#date,#adm1,#loc,#loc+code,#geo+lat,#item,#item+unit,#flag,#value",
    *(
        f"2024-0{month}-15,{place},{commodity},KG,{flag},{price + month}"
        for month, flag in enumerate(["aggregate", "actual", "actual"], 1)
        for place, commodity, price in [
            ("Coast,Mombasa,7,-4.05", "Maize", 10),
            ("Coast,Mombasa,7,-4.05", "Beans", 20),
            ("Central,Nairobi,9,-1.28", "Maize", 30),
        ]
    ),
)


def csv(values, **options):
    return values.rename_axis("date").to_csv(**options).encode()


def test_a_long_table_gives_a_series_for_each_market_and_commodity():
    series = data.read_all(LONG).series
    assert {name: one.series.iloc[0] for name, one in series.items()} == {
        "Mombasa, Beans": 21,
        "Mombasa, Maize": 11,
        "Nairobi, Maize": 31,
    }


@pytest.mark.parametrize("where", [{"market": "Nairobi"}, {"Market": " nairobi"}, {"market_id": 9}])
def test_filters(where):
    assert list(data.read_prices(LONG, where=where).series) == [31, 32, 33]


def test_a_filter_that_leaves_several_series_lists_them():
    with pytest.raises(data.Ambiguity, match=r"commodity \(Beans and Maize\)") as asked:
        data.read_prices(LONG, where={"market": "Mombasa"})
    assert asked.value.choices == ({"commodity": "Beans"}, {"commodity": "Maize"})


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"where": {"market": "Nairobbi"}}, "Choose from Nairobi and Mombasa"),
        ({"where": {"town": "Nairobi"}}, "Filter by admin1, market"),
        ({"where": {"market": "Nairobi", "commodity": "Beans"}}, "passes the other filters"),
        ({"column": "cost"}, "no column cost"),
        ({"column": "unit"}, "holds no prices"),
        ({"date_column": "when"}, "no column when"),
        ({"header_row": 99}, "Row 99"),
        ({"decimal": "dot"}, "'point', 'comma'"),
        ({"header": 1}, "no setting 'header'"),
        ({"where": "Nairobi"}, "columns and values"),
        ({"time_zone": "Mars"}, "no time zone"),
        ({"encoding": "klingon"}, "no text encoding"),
        ({"column": "Nairobi", "exclude": "spring"}, "Cannot exclude"),
    ],
)
def test_wrong_overrides_say_what_would_do(given, message):
    with pytest.raises(data.InputError, match=message):
        data.read_prices(LONG, **given)


@pytest.mark.parametrize(
    ("entry", "left_out"),
    [("2020-04-20", 1), ("2020-02", 29), ("2020", 366), ("a: b: 2020 Q1..2020-04", 121)],
)
def test_an_excluded_year_or_month_takes_all_its_days(entry, left_out):
    days = pd.date_range("2019-01-01", "2021-12-31", name="date")
    file = pd.Series(np.linspace(50, 60, len(days)), days, name="a: b").to_csv().encode()
    assert len(data.read_prices(file, exclude=entry).series) == len(days) - left_out


def test_a_change_of_currency_starts_another_series():
    rows = [f"2024-0{n},{'ZWL' if n < 4 else 'USD'},{5000 if n < 4 else 2}" for n in range(1, 8)]
    assert list(data.read_all(text("date,currency,price", *rows)).series) == ["USD", "ZWL"]


def test_labels_and_dates_written_once_for_a_block():
    by_label = text("item,date,p", "A,2024-01,1", ",2024-02,2", "B,2024-01,3", ",2024-02,4")
    by_day = text("date,item,p", "2024-01,A,1", ",B,3", "2024-02,A,2", ",B,4")
    for file in (by_label, by_day):
        assert list(data.read_prices(file, where={"item": "B"}).series) == [3, 4]


def test_several_columns_are_listed():
    with pytest.raises(data.Ambiguity, match="wheat and maize") as asked:
        data.read_prices(text("date,wheat,maize", "2024-01,1,2"))
    assert pickle.loads(pickle.dumps(asked.value)).choices == ("wheat", "maize")


def test_a_tenor_is_a_price_and_not_a_date():
    file = csv(pd.DataFrame({"Cash": walk(level=8500), "3-month": walk(level=8600).round()}))
    assert list(data.read_all(file).series) == ["Cash", "3-month"]


REPEATS = ("date,a,b", "2024-01-15,1,5", "2024-01-16,2,6", "2024-01-16,4,6", "2024-01-17,3,7")


@pytest.mark.parametrize(
    ("choice", "expected"),
    [("first", [1, 2, 3]), ("last", [1, 4, 3]), ("mean", [1, 3, 3]), ("drop", [1, 3])],
)
def test_conflicts_follow_the_choice(choice, expected):
    prices = data.read_prices(text(*REPEATS), "a", conflicts=choice)
    assert list(prices.series) == expected
    assert noted(prices, "different prices (2024-01-16)")


def test_a_conflict_holds_up_only_its_own_series():
    with pytest.raises(data.Ambiguity, match="2 and 4 on 2024-01-16"):
        data.read_prices(text(*REPEATS), "a")
    whole = data.read_all(text(*REPEATS))
    assert (list(whole.series), list(whole.failures)) == (["b"], ["a"])
    assert [question.override for question in whole.questions] == ["conflicts"]
    assert noted(whole.series["b"], "1 repeated row once")


@pytest.mark.parametrize(
    "names",
    [
        "Eröffn.;Hoch;Tief;Zuletzt",
        "Erster;Hoch;Tief;Schlusskurs",
        "Ouv.;Plus Haut;Plus Bas;Dernier",
        "Apertura;Máximo;Mínimo;Último",
        "Abertura;Máxima;Mínima;Fechamento",
        "Apertura;Massimo;Minimo;Chiusura",
        "Open;Hoog;Laag;Slot",
        "Откр.;Макс.;Мин.;Цена",
        "Öppen;Högst;Lägst;Senaste",
        "开盘价;最高价;最低价;收盘价",
        "PX_OPEN;PX_HIGH;PX_LOW;PX_LAST",
        "CL.Open;CL.High;CL.Low;CL.Close",
        "Opening price;High price;Low price;Settlement price (USD)",
        "Ufunguzi;Juu;Chini;Kufunga",
        ";;;",
    ],
)
def test_bars_in_any_language(names):
    expected = bars()
    file = csv(expected.set_axis(names.split(";"), axis=1).iloc[:, ::-1], sep=";")
    frame = data.read_bars(file).frame
    assert list(frame.columns) == ["open", "high", "low", "close"]
    np.testing.assert_array_equal(frame, expected)
    assert_same(data.read_prices(file).series, expected["close"])


def test_four_related_series_are_not_taken_for_bars():
    base = walk(200)
    noise = np.random.default_rng(1).normal(0, 0.3, (2, 200))
    frame = pd.DataFrame({"a": base + noise[0], "b": base + 5, "c": base - 5, "d": base + noise[1]})
    assert len(data.read_all(csv(frame)).series) == 4


def test_the_settlement_is_preferred_and_others_can_be_chosen():
    frame = bars().rename(columns={"close": "Last"})
    frame = frame.assign(**{"Settle": frame["Last"] + 0.01, "Prev. Settle": 1.0, "Volume": 5})
    prices = data.read_prices(csv(frame))
    assert_same(prices.series, frame["Settle"])
    assert noted(prices, "Settle, not Last")
    assert_same(data.read_bars(csv(frame), "Last").frame["close"], frame["Last"])
    assert_same(data.read_prices(csv(frame), "high").series, frame["high"])


def test_bars_of_two_instruments():
    frames = {"CL=F": bars(), "GC=F": bars(seed=5)}
    file = csv(pd.concat(frames, axis=1).swaplevel(axis=1).sort_index(axis=1))
    assert list(data.read_all(file).series) == ["close, CL=F", "close, GC=F"]
    with pytest.raises(data.Ambiguity, match="several sets of bars"):
        data.read_bars(file)
    np.testing.assert_array_equal(data.read_bars(file, "GC=F").frame, frames["GC=F"])


def test_intraday_bars_become_daily_bars():
    hourly = bars(72, "h")
    rule = {"open": "first", "high": "max", "low": "min", "close": "last"}
    np.testing.assert_array_equal(data.read_bars(csv(hourly)).frame, hourly.resample("D").agg(rule))


def test_bars_need_a_close():
    with pytest.raises(data.InputError, match="no closing"):
        data.read_prices(csv(bars().assign(close=np.nan)))


@pytest.mark.parametrize("name", ["cocoa_bars.csv", "coffee_bars.csv", "gold_bars.csv"])
def test_dirty_bars_are_kept_as_they_are(name):
    expected = pd.read_csv(shared_path(name), index_col="date")
    np.testing.assert_allclose(data.read_bars(shared_path(name)).frame, expected.dropna(), 1e-14)


@pytest.mark.parametrize(
    ("kind", "written"),
    [
        ("returns", lambda logs: logs),
        ("percent returns", lambda logs: 100 * logs),
        ("simple returns", np.expm1),
        ("simple percent returns", lambda logs: 100 * np.expm1(logs)),
        ("returns", lambda logs: (100 * logs).astype(str) + "%"),
    ],
)
def test_declared_returns_become_prices_that_give_them_back(kind, written):
    prices = walk(freq="MS")
    logs = np.log(prices).diff().dropna()
    found = data.read_prices(csv(written(logs)), values=kind)
    assert_same(found.series, 100 * prices / prices.iloc[0])


def test_returns_that_are_not_declared_or_wrongly_so():
    percents = csv(100 * np.log(walk()).diff())
    assert noted(data.read_prices(percents), "If they are returns")
    with pytest.raises(data.InputError, match="Declare them as percent returns"):
        data.read_prices(percents, values="returns")


def test_undated_returns_take_a_dated_from():
    prices = data.read_prices(
        text("ret", "0.01", "-0.01"), values="returns", dated_from="2024-01-12"
    )
    assert list(by_date(prices)) == ["2024-01-11", "2024-01-12", "2024-01-15"]
    assert noted(prices, "only approximate")


def test_findings_and_their_exclusion():
    series = walk(200).rename("p")
    assert data.read_prices(csv(series)).findings == ()
    dates = series.index
    series.iloc[:3] = 1e-10
    series.iloc[20] = 0
    series.iloc[40:42] *= 2
    series.iloc[60:75] = series.iloc[59]
    series.iloc[150:] *= 100
    file = csv(series.drop(dates[100:120]))
    found = data.read_prices(file).findings
    assert [(one.kind, one.start, one.end) for one in found] == [
        ("placeholder", dates[0], dates[2]),
        ("not positive", dates[20], dates[20]),
        ("spike", dates[40], dates[41]),
        ("jump", dates[150], dates[150]),
        ("flat", dates[60], dates[74]),
        ("gap", dates[99], dates[120]),
    ]
    cleaned = data.read_prices(file, exclude=[one.exclusion("p") for one in found[:3]])
    assert list(cleaned.series.index) == list(dates.delete([0, 1, 2, 20, 40, 41, *range(100, 120)]))
    assert noted(cleaned, "Excluded 6 dates")
    assert len(data.read_prices(file, exclude=found[0].exclusion("other")).series) == 180


def test_the_placeholders_of_an_old_pink_sheet():
    prices = data.read_prices(shared_path("pink_sheet_2016.csv"), "dap")
    assert noted(prices, "84 placeholders (1960-01-01 to 1966-12-01)")
    assert len(prices.series) == 683


def test_overrides_survive_json():
    overrides = data.Overrides(where={"market": "Nairobi"}, columns=["price"], header_row=3)
    again = data.Overrides.of(json.loads(json.dumps(dataclasses.asdict(overrides))))
    assert again == overrides
    assert hash(again) == hash(overrides)
