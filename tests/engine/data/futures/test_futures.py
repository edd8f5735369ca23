import gzip

import numpy as np
import pandas as pd
import pytest

from engine import data
from tests.price_files import noted, text, workbook
from tests.reference import shared_path

MONTHS = pd.period_range("2023-11", "2025-03", freq="M")
LETTERS = "FGHJKMNQUVXZ"
CURVES = ["brent_curve.csv.gz", "wti_curve.csv.gz", "natgas_curve.csv.gz", "corn_curve.csv"]


@pytest.fixture(scope="module")
def truth():
    """Six contracts a day, which expire three business days before the 25th, as WTI does."""
    anchors = (MONTHS - 1).to_timestamp().to_numpy().astype("M8[D]") + 24
    expiries = pd.DatetimeIndex(np.busday_offset(anchors, -3, "backward"))
    random = np.random.default_rng(0)
    premiums, level, rows = random.normal(0, 0.02, len(MONTHS)), 80.0, []
    for date in pd.bdate_range("2023-10-02", "2024-08-30"):
        level *= np.exp(random.normal(0, 0.01))
        for place, i in enumerate(np.flatnonzero(expiries >= date)[:6], 1):
            rows.append(
                (date, MONTHS[i], expiries[i], round(level * np.exp(premiums[i]), 2), place)
            )
    return pd.DataFrame(rows, columns=["date", "month", "expiry", "price", "place"])


def csv(frame, **options):
    return frame.to_csv(index=False, **options).encode()


def assert_curve(curve, truth, contracts=True):
    frame = curve.frame
    assert list(frame.columns) == ["date", "contract", "expiry", "price"]
    for name in ("date", "expiry", "price"):
        assert list(frame[name]) == list(truth[name]), name
    if contracts:
        assert list(frame["contract"]) == list(truth["month"].astype(str))


NAMES = {
    "month": str,
    "code": lambda month: f"CL{LETTERS[month.month - 1]}{month.year % 100}",
    "short code": lambda month: f"CL{LETTERS[month.month - 1]}{month.year % 10} Comdty",
    "long code": lambda month: f"CME/CL{LETTERS[month.month - 1]}{month.year}",
    "bare code": lambda month: f"{LETTERS[month.month - 1]}{month.year % 100}",
    "name": lambda month: month.strftime("%b %y").upper(),
    "name in a title": lambda month: month.strftime("WTI %B %Y"),
    "digits": lambda month: month.strftime("%Y%m"),
    "Chinese code": lambda month: month.strftime("sc%y%m"),
    "first day": lambda month: month.strftime("%Y-%m-01"),
}


@pytest.mark.parametrize("naming", NAMES)
def test_long_by_contract(truth, naming):
    frame = truth[["date", "price"]].assign(contract=truth["month"].map(NAMES[naming]).astype(str))
    curve = data.read_curve(csv(frame.sample(frac=1, random_state=0)))
    assert_curve(curve, truth)
    assert curve.assumed_expiries
    assert noted(curve, "3 business days before day 25")


@pytest.mark.parametrize("naming", NAMES)
def test_wide_by_contract(truth, naming):
    wide = truth.pivot(index="date", columns="month", values="price").rename(columns=NAMES[naming])
    assert_curve(data.read_curve(csv(wide.reset_index())), truth)


@pytest.mark.parametrize("name", ["F{}", "CL{:02d}", "LCOc{}", "CO{} Comdty", "Contract {}", "M{}"])
def test_wide_by_position_finds_the_roll_days(truth, name):
    wide = truth.pivot(index="date", columns="place", values="price").rename(columns=name.format)
    curve = data.read_curve(csv(wide.reset_index()))
    assert list(curve.frame["contract"]) == list(truth["month"].astype(str))
    assert list(curve.frame["price"]) == list(truth["price"])
    assert noted(curve, "positions, not contracts")


def test_the_user_sets_the_rule(truth):
    wide = truth.pivot(index="date", columns="place", values="price").add_prefix("F").reset_index()
    assert_curve(data.read_curve(csv(wide), expiry_day=25, expiry_days_before=3), truth)
    corn = data.read_curve(
        csv(wide), expiry_months_before=0, expiry_day=14, contract_months="HKNUZ"
    )
    assert list(corn.frame["contract"][:3]) == ["2023-12", "2024-03", "2024-05"]
    assert corn.frame["expiry"][0] == pd.Timestamp("2023-12-14")


def test_long_by_position(truth):
    frame = truth[["date", "place", "price"]].rename(columns={"place": "position"})
    assert_curve(data.read_curve(csv(frame), expiry_day=25, expiry_days_before=3), truth)


def test_long_by_expiry(truth):
    frame = truth[["expiry", "date", "price"]].set_axis(["Verfall", "Datum", "Kurs"], axis=1)
    file = gzip.compress(csv(frame, sep=";", decimal=",", date_format="%d.%m.%y"))
    curve = data.read_curve(file)
    assert_curve(curve, truth, contracts=False)
    assert not curve.assumed_expiries
    assert_curve(data.read_curve(file, expiry_months_before=1), truth)


def test_long_by_days_left(truth):
    frame = truth[["date", "price"]].assign(
        days_to_expiry=(truth["expiry"] - truth["date"]).dt.days
    )
    assert_curve(data.read_curve(csv(frame), expiry_months_before=1), truth)


def test_an_exchange_report_with_two_products(truth):
    one = pd.DataFrame(
        {
            "Trade Date": truth["date"],
            "Symbol": "CL",
            "Contract Month": truth["month"].map(NAMES["name"]),
            "Last Trade Date": truth["expiry"],
            "Open": truth["price"] - 0.1,
            "High": truth["price"] + 1,
            "Low": truth["price"] - 1,
            "Settle": truth["price"],
            "Open Interest": 1000,
        }
    )
    both = pd.concat([one, one.assign(Symbol="NG", Settle=one["Settle"] + 0.5)])
    file = workbook(Report=[both.columns, *both.to_numpy()])
    with pytest.raises(data.Ambiguity, match=r"Symbol \(CL and NG\)"):
        data.read_curve(file)
    assert_curve(data.read_curve(file, where={"Symbol": "CL"}), truth)


def test_a_long_curve_offers_its_nearest_contract(truth):
    whole = data.read_all(csv(truth[["date", "month", "expiry", "price"]]))
    assert_curve(whole.curve, truth)
    assert list(whole.series["Nearest contract"].series) == list(
        truth["price"][truth["place"] == 1]
    )


def test_conflicts_expired_and_negative_prices():
    file = text(
        "date,contract,expiry,price",
        "2020-04-20,2020-04,2020-03-20,22",
        "2020-04-20,2020-05,2020-04-21,-37.63",
        "2020-04-20,2020-06,2020-05-19,20.43",
        "2020-04-20,2020-06,2020-05-19,20.45",
    )
    with pytest.raises(data.Ambiguity, match=r"20\.43 and 20\.45"):
        data.read_curve(file)
    curve = data.read_curve(file, conflicts="last")
    assert list(curve.frame["price"]) == [-37.63, 20.45]
    assert noted(curve, "after expiry")
    assert noted(curve, "zero or negative")


@pytest.mark.parametrize("names", ["wheat,maize,rice", "Crop 1,Crop 2,Crop 3"])
def test_ordinary_series_are_no_curve(names):
    file = text(f"date,{names}", "2024-01,1,2,3", "2024-02,1,2,3")
    assert data.read_all(file).curve is None
    with pytest.raises(data.InputError, match="names no futures contracts"):
        data.read_curve(file)


@pytest.mark.parametrize("name", CURVES)
def test_real_curves_match_pandas(name):
    expected = pd.read_csv(shared_path(name), parse_dates=["date", "expiry"])
    pd.testing.assert_frame_equal(data.read_curve(shared_path(name)).frame, expected)


@pytest.mark.parametrize("name", CURVES)
def test_real_contracts_are_recovered_from_positions(name):
    real = pd.read_csv(shared_path(name)).query("'2008' < date < '2015'")
    places = real.groupby("date").cumcount() + 1
    wide = real.assign(place=places).pivot(index="date", columns="place", values="price")
    found = data.read_curve(wide.add_prefix("F").to_csv().encode()).frame
    assert np.mean(found["contract"].to_numpy() == real["contract"].to_numpy()) > 0.99


def test_a_unit_code_that_looks_like_a_month_does_not_make_a_curve():
    months = [f"{year}-{month:02} " for year in (2022, 2023) for month in range(1, 13)]
    rows = [
        ["freq,unit,geo\\TIME_PERIOD", *months],
        ["M,I15,DE", *(f"{100 + i}.5 " for i in range(24))],
        ["M,I15,FR", *(f"{200 + i}.5 " for i in range(24))],
    ]
    file = data.read_all("\n".join("\t".join(row) for row in rows).encode())
    assert file.curve is None
    assert [each.series.iloc[-1] for each in file.series.values()] == [123.5, 223.5]
