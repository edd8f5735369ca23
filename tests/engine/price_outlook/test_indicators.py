import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from engine import data, price_outlook
from tests.reference import shared_path
from tests.simulated import prices_from, random_walk

GAPPY = random_walk(130, "MS", sd=0.05).loc[lambda p: np.random.default_rng(1).random(130) > 0.1]


def test_ifpa_is_the_published_one_for_uk_food():
    published = pd.read_csv(
        shared_path("uk_food_ifpa.csv", "markets"), index_col=0, parse_dates=True
    )
    ours = price_outlook.run(published["food_cpi"]).alerts["ifpa"]
    assert ours.first_valid_index() == published["ifpa"].first_valid_index()
    assert ((ours - published["ifpa"]).dropna().abs() <= 0.025).mean() >= 0.95


def test_alps_for_karachi_wheat_flour():
    where = {"market": "Karachi", "commodity": "Wheat flour"}
    flour = data.read_prices(
        shared_path("wfp_pakistan_hxl.csv", "exports"), column="price", where=where
    )
    alerts = price_outlook.run(flour.series).alerts.loc[["2008-10-01", "2015-06-01", "2022-02-01"]]
    assert alerts["alps"].tolist() == pytest.approx([2.9615, -1.7312, -1.0083], abs=1e-4)
    assert alerts["alps_class"].tolist() == ["crisis", "normal", "normal"]


@pytest.mark.parametrize("size", [36, 70, len(GAPPY)])
def test_alps_is_the_last_residual_of_statsmodels_regression(size):
    known = GAPPY.iloc[:size]
    design = pd.get_dummies(known.index.month, dtype=float)
    design["time"] = 12 * known.index.year + known.index.month
    residuals = sm.OLS(known.to_numpy(), design.to_numpy()).fit().resid
    alps = price_outlook.run(GAPPY).alerts["alps"]
    assert alps.iloc[size - 1] == pytest.approx(residuals[-1] / residuals.std(ddof=1))
    assert alps.iloc[:35].isna().all()


def test_ifpa_is_the_formula_written_out():
    monthly, scores = GAPPY.asfreq("MS"), []
    for k in (3, 12):
        *past, now = ((monthly / monthly.shift(k)) ** (1 / k) - 1).iloc[::-12][::-1].dropna()
        n, weights = len(past), np.arange(1, len(past) + 1)
        mean = np.average(past, weights=weights)
        variance = np.sum(weights * (past - mean) ** 2) / (weights.sum() * (n - 1) / n)
        scores.append((now - mean) / np.sqrt(variance))
    ifpa = price_outlook.run(GAPPY).alerts["ifpa"].iloc[-1]
    assert ifpa == pytest.approx(0.4 * scores[0] + 0.6 * scores[1])


def test_a_deflator_serves_ifpa_alone():
    real = random_walk(100, "MS", sd=0.05)
    index = prices_from(np.linspace(0, 0.03, 99), "MS")
    plain, deflated = (
        price_outlook.run(real * index),
        price_outlook.run(real * index, deflator=index),
    )
    assert np.allclose(
        deflated.alerts["ifpa"], price_outlook.run(real).alerts["ifpa"], equal_nan=True
    )
    assert deflated.alerts["ifpa"].notna().sum() == 40
    assert deflated.forecasts.equals(plain.forecasts)
    assert (plain.ifpa_basis, deflated.ifpa_basis) == ("nominal", "real")


@pytest.mark.parametrize("deflator", [None, prices_from(np.linspace(0, 0.03, 99), "MS")])
def test_ifpa_takes_the_monthly_means_of_daily_prices(deflator):
    daily = random_walk(2000)
    ours, of_means, of_lasts = (
        price_outlook.run(each, deflator=deflator).alerts["ifpa"].dropna()
        for each in (daily, daily.resample("MS").mean(), daily.resample("MS").last())
    )
    assert len(ours) > 24
    assert np.allclose(ours, of_means)
    assert not np.allclose(ours, of_lasts, atol=0.05)


def test_a_years_ifpa_is_the_mean_of_its_months_and_only_a_whole_year_has_a_class():
    moves = np.random.default_rng(0).normal(0, 0.02, 113) + 0.05 * (np.arange(113) >= 95)
    result = price_outlook.run(prices_from(moves, "MS"))
    years = result.ifpa_years
    assert years.loc[1998, "ifpa"] == pytest.approx(result.alerts.loc["1998", "ifpa"].mean())
    assert years.loc[1998, ["months", "ifpa_class"]].tolist() == [12, "abnormally high"]
    assert years.loc[1999, "months"] == 6
    assert pd.isna(years.loc[1999, "ifpa_class"])
    assert price_outlook.run(GAPPY.iloc[:20]).ifpa_years.empty


def test_the_season_has_the_earlier_years_as_paid_and_as_scaled():
    prices = prices_from([0.02] * 71, "MS")
    season = price_outlook.run(prices).season
    assert np.allclose(season["earlier_2"], prices.iloc[-36:-24])
    assert season["average"].iloc[-1] == pytest.approx(prices.iloc[11:-1:12].mean())
    assert np.allclose(season["usual"], season["price"])
    assert price_outlook.run(prices.iloc[:36]).season["average"].isna().all()
