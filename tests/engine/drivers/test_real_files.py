import numpy as np
import pandas as pd
import pytest

from engine import data
from engine.data.text.world_prices import world_price_for
from engine.data.transforms.exchange_rates import implied_rate, named_for
from engine.drivers import record, refit
from engine.drivers.changes import RATE, WORLD
from engine.drivers.priors import prior_for, shipped_priors
from tests.reference import shared_path


@pytest.fixture(scope="module")
def official():
    return data.read_all(shared_path("world_bank_exchange_rates.xlsx", "markets")).series


def implied(name, folder="markets/countries"):
    path = shared_path(name, folder)
    local, dollars = (data.read_all(path, columns=[each]).series for each in ("price", "usdprice"))
    return implied_rate(*({n: each.series for n, each in own.items()} for own in (local, dollars)))


@pytest.mark.parametrize(
    "place", [("wfp_pakistan_hxl.csv", "exports"), ("wfp_mmr.csv.gz",), ("wfp_pan.csv.gz",)]
)
def test_dollar_prices_at_one_fixed_rate_give_no_rate(place):
    with pytest.raises(data.InputError, match="one fixed rate"):
        implied(*place)


@pytest.mark.parametrize(("name", "currency"), [("gin", "GNF"), ("lso", "LSL")])
def test_wrongly_converted_months_are_left_out_of_the_rate(name, currency, official):
    rate = implied(f"wfp_{name}.csv.gz")
    gap = np.log(rate / official[named_for(currency, official)].series).dropna()
    assert len(gap) > 100
    assert gap.abs().max() < 0.3


def test_a_currency_finds_its_countrys_column(official):
    wanted = {"KES": "Kenya", "EGP": "Egypt, Arab Rep.", "SYP": "Syrian Arab Republic", "LCU": None}
    wanted |= {"GNF": "Guinea", "CDF": "Congo, Dem. Rep.", "TZS": "Tanzania, United Rep."}
    assert {currency: named_for(currency, official) for currency in wanted} == wanted


def test_a_commodity_finds_its_world_price():
    offered = data.read_all(shared_path("world_bank_pink_sheet_2026.xlsx", "exports")).series
    wanted = {
        "Rice (imported)": "Rice, Thai 5%",
        "Wheat flour": "Wheat, US HRW",
        "Oil (vegetable)": "Palm oil",
        "Oil (sunflower)": "Sunflower oil",
        "Oil (olive)": None,
        "Sugar (white)": "Sugar, world",
        "Fuel (diesel)": "Crude oil, Brent",
        "Fuel (gas)": None,
        "Farine de maïs": "Maize",
        "Potatoes (Irish)": None,
        "Milling cost (maize)": None,
    }
    assert {name: world_price_for(name, offered) for name in wanted} == wanted


@pytest.mark.slow
def test_priors_fitted_on_other_countries_beat_ignoring_the_drivers(official):
    markets = shared_path("countries", "markets").parent
    paths = [*markets.rglob("wfp_*.csv.gz"), shared_path("wfp_pakistan_hxl.csv", "exports")]
    world = data.read_all(shared_path("pink_sheet_2026.csv")).series
    countries = [
        list(refit.national_changes(data.read_all(path).series, world, official).values())
        for path in sorted(paths)
    ]
    ratios = []
    for fold in range(5):
        pool = [each for i, own in enumerate(countries) if i % 5 != fold for each in own]
        prior = prior_for((WORLD, RATE), refit.fit(pool))
        left_out = (each for own in countries[fold::5] for each in own)
        ratios += [record.judged(record.forecasts(each, prior))[0] for each in left_out]
    assert len(ratios) > 100
    assert np.nanmedian(ratios) <= 0.9
    refitted = refit.fit([each for own in countries for each in own])
    pd.testing.assert_frame_equal(refitted, shipped_priors(), atol=0.01)
