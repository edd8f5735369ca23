"""Countries, currencies and kinds of series never inform each other."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from engine import data, price_outlook
from engine.price_outlook import file
from tests.reference import shared_path


def described(country, /, **known):
    series, groups = country
    known = {"unit": "KES/kg", "country": "Kenya"} | known
    return {n: data.Prices(p, "monthly", commodity=groups[n], **known) for n, p in series.items()}


def assert_same_within(joined, own):
    together, alone = price_outlook.run_panel(joined), price_outlook.run_panel(own)
    for frame in ("forecasts", "alerts"):
        table = getattr(together, frame)
        assert table["series"].unique().tolist() == list(joined)
        rows = table[table["series"].isin(list(own))].reset_index(drop=True)
        pd.testing.assert_frame_equal(rows, getattr(alone, frame), check_exact=True)
    name = next(iter(own))
    for frame in ("outlook", "backtest", "budgets", "strains"):
        pd.testing.assert_frame_equal(*(getattr(p.of(name), frame) for p in (together, alone)))


@pytest.mark.parametrize("rows_a_batch", [1, 10**6])
@pytest.mark.parametrize("other", [{"country": "Sudan"}, {"unit": "USD/kg"}, {"kind": "wage"}])
def test_another_pool_changes_nothing(country, other, rows_a_batch, monkeypatch):
    """It soars, starts earlier, and has prices in the months in which the first has none."""
    monkeypatch.setattr(file, "_ROWS_A_BATCH", rows_a_batch)
    own, joined = {}, {}
    for name, each in described(country, **other).items():
        soaring = each.series.shift(-7, "MS") * 1.1 ** np.arange(len(each.series))
        joined[f"other {name}"] = replace(each, series=soaring)
        prices = described(country)[name]
        kept = prices.series[prices.series.index.year != 1997]
        joined[name] = own[name] = replace(prices, series=kept)
    assert_same_within(joined, own)


def test_one_pools_prices_inform_each_other_as_groups_do(country):
    series, groups = country
    forecasts = price_outlook.run_panel(described(country)).forecasts
    assert forecasts.equals(price_outlook.run_panel(series, groups=groups).forecasts)
    assert not forecasts.equals(price_outlook.run_panel(series).forecasts)


def test_each_of_two_countries_has_the_readings_of_its_own_file():
    joined = data.read_all(shared_path("two_countries.csv", "faults/markets")).series
    countries = {each.country for each in joined.values()}
    assert len(countries) == 2
    for country in countries:
        assert_same_within(joined, {n: p for n, p in joined.items() if p.country == country})
