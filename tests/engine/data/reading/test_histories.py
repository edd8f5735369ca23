"""Market files with a past: new names, units and currencies, lost rows and imputed prices."""

import numpy as np
import pandas as pd
import pytest

from engine import country, price_outlook, watchlist
from engine.data import read_all, read_prices, with_repairs
from engine.data.transforms.returns import log_returns

MARKETS = ("Ash", "Box", "Fir", "Oak", "Yew")
MONTHS = pd.date_range("2018-01", periods=60, freq="MS")
SURGE = MONTHS[-3]


def table(seed=0, surge=1.2, foods=("Rice",)):
    """Ash's prices rise by `surge` in each of the last three months."""
    random, rows = np.random.default_rng(seed), []
    for number, market in enumerate(MARKETS, 1):
        for code, food in enumerate(foods, 50):
            moves = random.normal(0, 0.007, len(MONTHS))
            moves[-3:] += np.log(surge) * (market == "Ash")
            labels = {"market": market, "market_id": number, "commodity": food}
            labels |= {"commodity_id": code, "unit": "KG", "flag": "actual", "currency": "KES"}
            rows.append(
                pd.DataFrame({"date": MONTHS, **labels, "price": 80 * np.exp(moves.cumsum())})
            )
    return pd.concat(rows, ignore_index=True)


def late(frame, since=SURGE):
    return (frame["market"] == "Ash") & (frame["date"] >= since)


def read(frame):
    return read_all(frame.to_csv(index=False).encode()).series


def kinds(told):
    return [getattr(each, "kind", "") for each in told]


def listed(series):
    return watchlist.run(series, history=False)


@pytest.mark.parametrize(
    ("changed", "factor"),
    [
        ({"market": "Newtown"}, 1),
        ({"commodity": "Paddy"}, 1),
        ({"unit": "50 KG"}, 50),
        ({"unit": "900 G"}, 0.9),
        ({"unit": "MT", "market": "Newtown"}, 1000),
        ({"currency": "SLE"}, 0.001),
        ({"currency": "SLE", "unit": "50 KG"}, 0.05),
    ],
)
def test_a_new_name_or_unit_is_one_series_on_alert(changed, factor):
    frame = table().assign(currency="SLL")
    clean, rows = read(frame)["Ash"].series, late(frame)
    frame.loc[rows, list(changed)] = list(changed.values())
    frame.loc[rows, "price"] *= factor
    series = read(frame)
    ((former, name),) = series.former.items()
    assert len(series) == len(MARKETS)
    assert series[former] is series[name]
    assert series[name].series.to_numpy() == pytest.approx(factor * clean.to_numpy())
    result = listed(series)
    assert result.table.loc[name, "alert"] == "alert"
    assert "joined" in kinds(result.notes)


def test_either_name_filters_and_excludes():
    frame = table()
    frame.loc[late(frame), "market"] = "Newtown"
    source = frame.to_csv(index=False).encode()
    for where in ({"market": "Ash"}, {"market": "Newtown"}, {"market_id": 1}):
        assert len(read_prices(source, where=where).series) == len(MONTHS)
    for name in ("Ash", "Newtown"):
        series = read_all(source, exclude=[f"{name}: 2018"]).series
        assert len(series["Newtown"].series) == len(MONTHS) - 12


def test_units_side_by_side_stay_apart():
    frame = table()
    bags = frame[late(frame, MONTHS[-10])].assign(unit="90 KG", price=lambda f: 90 * f["price"])
    series = read(pd.concat([frame, bags]))
    assert len(series) == len(MARKETS) + 1
    assert not any(each.cautions for each in series.values())


@pytest.mark.parametrize(
    ("changed", "dropped"),
    [
        ({"market": "Newtown"}, ["market_id"]),
        ({"commodity": "Rice (local)", "commodity_id": 99}, []),
        ({"unit": "90 KG"}, []),  # the price stays, so it is the label that was wrong
        ({"unit": "Heap"}, []),
        ({"currency": "USD"}, []),
    ],
)
def test_an_unproved_successor_is_a_caution(changed, dropped):
    frame = table()
    frame.loc[late(frame, MONTHS[-2]), list(changed)] = list(changed.values())
    series = read(frame.drop(columns=dropped))
    assert len(series) == len(MARKETS) + 1
    assert [kind for each in series.values() for kind in kinds(each.cautions)] == ["successor"] * 2
    assert not listed(series).overview().all_clear


def test_a_currency_without_a_fixed_rate_is_told_once():
    frame = table()
    frame.loc[frame["date"] >= SURGE, "currency"] = "USD"
    (caution,) = {caution for each in read(frame).values() for caution in each.cautions}
    assert caution.startswith("The currency changes from KES to USD on 2022-10-01.")


def test_two_markets_that_close_as_one_opens_are_no_renaming():
    frame = table(foods=("Rice", "Beans")).drop(columns="market_id")
    is_late = frame["date"] >= SURGE
    heirs = (frame["market"] + frame["commodity"]).isin(["AshRice", "BoxBeans"])
    frame.loc[is_late & heirs, "market"] = "Newtown"
    frame = frame[~(is_late & frame["market"].isin(["Ash", "Box"]))]
    assert not any(each.cautions for each in read(frame).values())


def test_a_flag_keeps_the_unit_out_of_the_names():
    frame = table()
    tins = frame[late(frame, MONTHS[0])].assign(unit="Tin", flag="aggregate")
    means = frame[frame["market"] == "Box"].assign(flag="aggregate", price=lambda f: f["price"] + 1)
    assert "Box, actual" in list(read(pd.concat([frame, tins, means])))


def test_a_renamed_column_is_a_caution():
    frame = table()
    frame.loc[late(frame), "market"] = "Newtown"
    series = read(frame.pivot(index="date", columns="market", values="price").reset_index())
    assert [name for name, each in series.items() if each.cautions] == ["Ash", "Newtown"]


@pytest.mark.parametrize("flag", ["imputed", "Carried forward"])
def test_imputed_prices_are_never_normal(flag):
    frame = table(surge=1)
    assert listed(read(frame)).overview().all_clear
    frame.loc[late(frame), "flag"] = flag
    series = read(frame)
    result = listed(series)
    assert pd.isna(result.table.loc["Ash", "alert"])
    assert not result.overview().all_clear
    outlook = price_outlook.run_panel(series).of("Ash")
    assert (outlook.alert, kinds(outlook.cautions)) == (None, ["imputed"])


@pytest.mark.parametrize(("rate", "age"), [(1.95583, 1), (7.5345, 3), (2.7, 20), (1000, 2)])
def test_a_new_currency_is_no_fall(rate, age):
    frame = table(1, foods=("Rice", "Beans", "Sugar"))
    clean = read(frame)
    frame.loc[frame["date"] >= MONTHS[-age], "price"] /= rate
    series = read(frame)
    rows = listed(series).table
    assert rows["caution"].nunique() == 1
    assert set(rows["opposite_alert"]) == {"normal"}
    assert rows.loc["Ash, Rice", "alert"] == "alert"
    index, expected = (country.run(each).changes.loc["nominal"] for each in (series, clean))
    assert index["change_12"] == pytest.approx(expected["change_12"], abs=0.01)
    prices = series["Box, Rice"].series
    assert kinds(log_returns(prices).cautions) == ["new currency"]
    assert log_returns(with_repairs(prices, repair=False)).values.min() < -0.6


@pytest.mark.parametrize("seed", range(5))
def test_restless_markets_do_not_hide_a_new_currency(seed):
    frame = table(seed, surge=1, foods=("Rice", "Beans", "Sugar", "Salt", "Millet"))
    moves = np.random.default_rng(seed).normal(0, 0.12, (len(frame) // len(MONTHS), len(MONTHS)))
    frame["price"] *= np.exp(moves.cumsum(axis=1)).ravel()
    clean = read(frame)
    frame.loc[frame["date"] >= SURGE, "price"] /= 1.95583
    series = read(frame)
    assert "new currency" in kinds(log_returns(series["Box, Rice"].series).cautions)
    index, expected = (country.run(each).changes.loc["nominal"] for each in (series, clean))
    assert index["change_12"] == pytest.approx(expected["change_12"], abs=0.01)


@pytest.mark.parametrize("moves", [[2.0, 1, 1], [0.8, 0.55, 0.8]], ids=["devaluation", "crash"])
def test_real_common_moves_stay(moves):
    frame = table(surge=1)
    for month, move in zip(MONTHS[-3:], moves, strict=True):
        frame.loc[frame["date"] >= month, "price"] *= move
    prices = read(frame)["Box"].series
    assert log_returns(prices).prices.tolist() == prices.tolist()


@pytest.mark.parametrize("factor", [100, 0.1])
def test_a_slipped_last_price_sets_off_nothing(factor):
    frame = table(surge=1)
    frame.loc[late(frame, MONTHS[-1]), "price"] *= factor
    result = listed(read(frame))
    assert result.table.loc["Ash", ["alert", "opposite_alert"]].isna().all()
    assert not result.overview().all_clear


@pytest.mark.parametrize("is_newest_first", [False, True])
@pytest.mark.parametrize("column", ["date", "price"])
def test_losing_the_newest_rows_is_a_caution(column, is_newest_first):
    frame = table()
    rows, frame = late(frame), frame.astype(str)
    frame.loc[rows, column] = "31/31/22"
    series = read(frame[::-1] if is_newest_first else frame)
    assert kinds(series["Ash"].cautions) == ["lost rows"]
    result = listed(series)
    assert any("Left out 3" in note for note in result.notes)
    assert not result.overview().all_clear


def test_an_old_lost_row_or_a_total_is_only_a_note():
    frame = table().astype(str)
    frame.loc[[20, len(frame) - 1], "date"] = "31/31/19", "Average 2022"
    assert not any(each.cautions for each in read(frame).values())


def dated(years):
    dates = [
        f"{month.year + ahead}-{month:%m-%d}" for month, ahead in zip(MONTHS, years, strict=True)
    ]
    return pd.DataFrame({"date": dates, "price": table()["price"][: len(MONTHS)]})


def test_buddhist_years_carry_on_from_the_others():
    prices = read(dated([0] * 55 + [543] * 5))["price"]
    assert prices.series.index.tolist() == MONTHS.tolist()


@pytest.mark.parametrize("years", [57, pd.Timestamp.now().year - 2021])
def test_future_dates_are_a_caution(years):
    (caution,) = read(dated([years] * 60))["price"].cautions
    assert (caution.kind, "calendar" in caution) == ("future dates", years == 57)
