from dataclasses import replace

import numpy as np
import pytest

from engine import country, data
from testbed.countries import simulated_country, until, with_shock
from tests.reference import shared_path


def test_calm_countries_name_a_region_in_at_most_one_month_in_ten():
    results = [
        country.run(until(simulated_country(seed)[0], end))
        for seed in range(100, 110)
        for end in ("2017-05", "2019-02", "2020-12")
    ]
    assert np.mean([bool(each.named_regions or each.named_markets) for each in results]) <= 0.1


@pytest.mark.parametrize(
    ("file", "region"),
    [("wfp_sri_lanka", "Uva"), ("wfp_somalia", "Bari"), ("countries/wfp_nga", "Yobe")],
)
def test_a_shock_planted_in_a_real_file_is_named(file, region):
    series = data.read_all(shared_path(f"{file}.csv.gz", "markets")).series
    before = country.run(series)
    after = country.run(with_shock(series, region, before.month))
    assert region not in before.named_regions
    assert after.named_regions[0] == after.regions["region"].iloc[0] == region
    assert not after.is_calm


def test_without_regions_a_market_is_named():
    series, truth = simulated_country(1, markets=1)
    shocked = with_shock(series, "Region 2", truth.index[-1])
    result = country.run({name: replace(each, region="") for name, each in shocked.items()})
    assert (result.named_regions, result.named_markets) == ((), ("Market 2.0",))
    assert result.markets.iloc[0][["market", "reading"]].tolist() == ["Market 2.0", "alert"]


def test_a_region_is_not_named_on_one_market():
    series, truth = simulated_country(1)
    read = {n: p for n, p in series.items() if p.region != "Region 2" or p.market == "Market 2.1"}
    shocked = with_shock(read, "Region 2", truth.index[-1])
    result = country.run(shocked)
    assert (result.named_regions, result.named_markets) == ((), ("Market 2.1",))
    assert not result.regions["stands_out"].any()
    same_name = {n: replace(p, region=p.market) for n, p in shocked.items()}
    assert country.run(same_name).named_regions == ("Market 2.1",)


def test_a_food_that_surges_everywhere_is_named_and_no_region():
    series, truth = simulated_country(2)
    by_food = {name: replace(each, region=each.commodity) for name, each in series.items()}
    shocked = with_shock(by_food, "Rice", truth.index[-1])
    result = country.run({n: replace(each, region=series[n].region) for n, each in shocked.items()})
    assert (result.named_regions, result.named_goods) == ((), ("Rice",))


def test_inflation_is_the_story_where_most_foods_rise_fast():
    series, _ = simulated_country(3)
    growth = 1.03 ** np.arange(72)
    result = country.run({n: replace(p, series=p.series * growth) for n, p in series.items()})
    assert result.is_inflation
    assert not result.is_calm
    assert not country.run(series).is_inflation


def test_too_few_readings_are_not_called_calm():
    assert country.run(until(simulated_country(4)[0], "2015-02")).spread == "unjudged"


def test_a_yearly_change_that_no_item_shares_has_a_caution():
    """Nigeria's file turns from one set of series to another and back."""
    result = country.run(data.read_all(shared_path("countries/wfp_nga.csv.gz", "markets")).series)
    assert result.items["change_12"].isna().all()
    assert [each.kind for each in result.cautions] == ["indirect comparison"]
    assert result.is_average_indirect
    assert "against five years" in result.cautions[0]


def test_a_five_year_average_is_indirect_where_a_year_had_other_items():
    series, _ = simulated_country(5)
    late = {
        n: p if p.commodity == "Rice" else replace(p, series=p.series["2017":])
        for n, p in series.items()
    }
    assert (country.run(late).is_average_indirect, country.run(late).cautions) == (True, ())
    assert not country.run(series).is_average_indirect
