from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from engine import country, data, watchlist
from engine.data.transforms.linking import link
from testbed.countries import simulated_country, until
from tests.reference import shared_path


@pytest.fixture(scope="module")
def somalia():
    return data.read_all(shared_path("wfp_somalia.csv.gz", "markets")).series


def plain_link(logs):
    """The method as it is written down, a month and a market at a time."""
    level = pd.Series(np.nan, logs.index)
    for month, row in logs.iterrows():
        row, known = row.dropna(), level[: month - 1].dropna() if month else level[:0]
        if row.empty:
            continue
        if known.empty:
            values = row
        else:
            window = known[known.index >= min(month - 12, known.index[-1])]
            values = (row - logs.loc[window.index].sub(window, axis=0).mean()).dropna()
        middle = values.median()
        level[month] = (
            values.clip(middle - 0.3, middle + 0.3).mean() if len(values) else known.iloc[-1]
        )
    return level


@pytest.mark.parametrize("seed", range(5))
def test_linking_agrees_with_a_plain_loop_through_gaps_and_silences(seed):
    random = np.random.default_rng(seed)
    logs = random.normal(0, 0.3, (70, 8)) + random.normal(0, 1, 8)
    logs[random.random(logs.shape) < 0.6] = np.nan
    logs[20:40, :4] = np.nan
    found = link(logs, np.repeat([0, 1], 4)).level
    for group in (0, 1):
        own = pd.DataFrame(logs[:, 4 * group : 4 * group + 4], np.arange(70.0))
        expected = plain_link(own)
        np.testing.assert_allclose(found[:, group], expected, atol=1e-12)


@pytest.mark.parametrize("seed", range(3))
def test_the_index_recovers_the_truth_while_markets_come_and_go(seed):
    series, truth = simulated_country(seed, turnover=True)

    logs = np.log(pd.DataFrame({name: each.series for name, each in series.items()}))

    def error(log_index):
        return np.sqrt(((log_index - np.log(truth)).diff(12) ** 2).mean())

    # Only the prices' own noise is left to one who is told how each series stands to the truth.
    told = (logs - logs.sub(np.log(truth), axis=0).mean()).mean(axis=1)
    ours = error(np.log(country.run(series).index["national"]))
    assert ours < 1.5 * error(told)
    assert ours < error(logs.mean(axis=1)) / 3


@pytest.mark.parametrize("end", ["2011-06", "2019-12", "2023-07"])
def test_later_data_changes_no_past_value(somalia, end):
    whole, then = country.run(somalia).index, country.run(until(somalia, end)).index
    pd.testing.assert_series_equal(then["national"], whole["national"][:end], rtol=1e-12)
    pd.testing.assert_series_equal(then["Hiraan"], whole["Hiraan"][:end], rtol=1e-12)


def test_the_yearly_change_follows_the_world_banks_index(somalia):
    peer = pd.read_csv(
        shared_path("world_bank_food_indices.csv.gz", "markets"), parse_dates=["date"]
    )
    theirs = np.log(peer[peer["ISO3"] == "SOM"].set_index("date")["Close"]).diff(12)
    assert np.log(country.run(somalia).index["national"]).diff(12).corr(theirs) > 0.75


def test_eyls_red_sorghum_against_its_five_year_average(somalia):
    row = watchlist.run(somalia, history=False).table.loc["Eyl, Sorghum (red), KG, SOS"]
    assert row["against_5_years"] == pytest.approx(46_344.83 / 25_552.26 - 1, abs=1e-6)


def test_non_food_and_other_currencies_leave_the_national_index_alone(somalia):
    whole = country.run(somalia)
    foods = {
        name: each
        for name, each in somalia.items()
        if each.currency == "SOS" and each.labels["category"] != "non-food"
    }
    assert whole.currency == "SOS"
    np.testing.assert_allclose(country.run(foods).index["national"], whole.index["national"])
    assert whole.regions.set_index("region").loc["Awdal", "currency"] == "SLS"
    assert not whole.items["commodity"].str.contains("Fuel|Wage|Exchange|Livestock").any()
    assert whole.items["commodity"].iloc[0] == "Maize (white)"


def test_an_items_row_holds_the_files_own_prices(somalia):
    rows = pd.read_csv(shared_path("wfp_somalia.csv.gz", "markets"))
    rows = rows.query("date == '10/15/2023' and commodity == 'Sorghum (red)' and currency == 'SOS'")
    prices = rows.set_index("market")["price"]
    item = country.run(somalia).items.query("commodity == 'Sorghum (red)'").iloc[0]
    assert (item["price"], item["markets"]) == (prices.median(), len(prices))
    assert (item["cheapest"], item["dearest"]) == (prices.idxmin(), prices.idxmax())


def steady(growth=0.01, foods=("Maize", "Rice", "Beans"), months=72):
    dates = pd.date_range("2015-01", periods=months, freq="MS")
    path = pd.Series(100 * (1 + growth) ** np.arange(months), dates)
    return {
        f"{market}, {food}": data.Prices(
            path * n, "monthly", unit="KES/kg", commodity=food, market=market
        )
        for n, market in enumerate(("Alder", "Birch"), 1)
        for food in foods
    }


def test_changes_real_terms_and_dollars_have_their_closed_forms():
    series = steady()
    path = series["Alder, Maize"].series
    changes = country.run(series, deflator=path**0.5, rate=path).changes
    five_years = 1 / np.mean(1.01 ** (-12.0 * np.arange(1, 6))) - 1
    assert changes.loc["nominal"].tolist() == pytest.approx([0.01, 1.01**12 - 1, five_years])
    assert changes.loc[["real", "dollars"], "change_12"].tolist() == pytest.approx([1.01**6 - 1, 0])


def test_weights_are_a_baskets_shares():
    series = steady(0.02, ["Maize"]) | steady(0, ["Rice"]) | steady(0.1, ["Beans"])
    result = country.run(series, weights={"Alder, Maize": 3, "Birch, Rice": 1})
    assert result.changes.loc["nominal", "change_12"] == pytest.approx(1.02**9 - 1, rel=1e-3)


def test_a_change_of_unit_is_no_fall_and_is_noted():
    series = steady()
    for name, each in series.items():
        series[name] = replace(
            each, series=each.series.where(each.series.index < "2020-06", each.series / 1000)
        )
    result = country.run(series)
    assert result.changes.loc["nominal", "change_12"] == pytest.approx(1.01**12 - 1)
    assert [note.kind for note in result.notes] == ["unit change"]


def test_no_change_is_given_across_a_month_with_only_new_markets():
    series = {
        name: replace(
            each, series=each.series[:"2020-05"] if "Alder" in name else each.series["2020-06":]
        )
        for name, each in steady().items()
    }
    result = country.run(series)
    assert result.changes.loc["nominal"].tolist() == pytest.approx(
        [0.01, np.nan, np.nan], nan_ok=True
    )
    assert "unlinked" in [note.kind for note in result.notes]


@pytest.mark.parametrize(
    ("series", "message"),
    [
        ({"a": pd.Series([1.0])}, "need their labels"),
        (steady(foods=["Diesel"]), "needs monthly or finer prices of foods"),
        ({n: replace(p, country=p.market) for n, p in steady().items()}, "several countries"),
    ],
)
def test_what_is_no_country_is_refused_with_the_reason(series, message):
    with pytest.raises(data.InputError, match=message):
        country.run(series)


@pytest.mark.parametrize(
    "header",
    [
        "Date,Province,Town,Product,Price",
        "mois,région,marché,denrée,prix",
        "when,zone,wo,was,value",
    ],
)
def test_the_columns_may_be_called_anything(header):
    rows = (
        f"{d:%Y-%m-%d},R{p.market},{p.market},{p.commodity},{v}"
        for p in steady().values()
        for d, v in p.series.items()
    )
    result = country.run(data.read_all("\n".join([header, *rows]).encode()).series)
    assert list(result.index) == ["national", "RAlder", "RBirch"]
    assert (len(result.items), len(result.markets)) == (3, 2)


def test_a_market_that_changed_its_unit_stays_in_its_item():
    bagged, renamed = (
        country.run(data.read_all(shared_path(name, "faults/markets")).series)
        for name in ("bag_replaces_kilo.csv", "renamed_market.csv")
    )
    assert len(bagged.items) == len(renamed.items) == 1
    assert bagged.index["national"].iloc[-1] == pytest.approx(
        renamed.index["national"].iloc[-1], rel=0.01
    )
