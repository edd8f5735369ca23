"""Each fault of the shared files, through the engine and the page."""

import numpy as np
import pandas as pd
import pytest

from dashboard.analyses.structural.page import MODEL
from engine.data.repairs.choices import with_repairs
from engine.errors import InputError
from engine.structural import Settings, run
from tests.dashboard.presenting import analysis_of, csv_of
from tests.reference import shared_path
from tests.simulated import random_walk

QUICK = {"detect": False, "cycle": False}


def faulty(name):
    path = shared_path(f"{name}.csv", "faults")
    return pd.read_csv(path, index_col=0, parse_dates=True).iloc[:, 0]


def both(prices, index=None, **choices):
    result = run(prices, Settings(**QUICK, **choices), deflator=index)
    files = {"maize.csv": csv_of(prices)}
    if index is not None:
        files["cpi.csv"] = index.rename("cpi").to_csv().encode()
        choices |= {"series": "maize", "deflator": "cpi"}
    analysis = analysis_of(MODEL, files, **QUICK, **choices)
    assert analysis.cautions == result.cautions
    gap = result.values.iloc[-1] - result.components.trend.iloc[-1]
    assert analysis.metrics[1].value == pytest.approx(
        np.expm1(gap) if result.settings.logs else gap, abs=1e-6
    )
    return result, analysis


def test_clean_prices_get_no_caution():
    assert both(faulty("monthly_prices"))[1].cautions == ()
    assert both(random_walk(900))[1].cautions == ()


@pytest.mark.parametrize("logs", [True, False])
def test_a_change_of_unit_is_no_move(logs):
    result, _ = both(faulty("unit_change"), logs=logs)
    assert "power of ten" in result.cautions[0]
    assert np.log(result.prices).diff().abs().max() < 0.5


def test_repairs_can_be_turned_off():
    result = run(with_repairs(faulty("unit_change"), repair=False), Settings(**QUICK))
    assert "counts as a move" in result.cautions[0]
    assert result.prices.max() > 30 * result.prices.min()


@pytest.mark.parametrize(("shift", "logs"), [(0, True), (-100, False)])
def test_a_frozen_end_is_left_out(shift, logs):
    prices = faulty("frozen_end") + shift
    live = prices.index[prices.diff() != 0][-1]
    result, analysis = both(prices, logs=logs)
    assert f"not moved since {live:%Y-%m-%d}" in result.cautions[0]
    assert analysis.answer.startswith(f"In {live:%B %Y},")


def test_a_stray_date_is_left_out():
    prices = faulty("stray_early_date")
    result, _ = both(prices)
    np.testing.assert_array_equal(result.prices, prices.iloc[1:])
    assert any("1900-08-01" in note for note in result.notes)


def test_an_extra_row_is_not_averaged_in():
    prices = faulty("extra_row_in_last_month")
    result, analysis = both(prices)
    assert result.prices.iloc[-1] == prices.iloc[-1]
    assert any("one price a month" in note for note in analysis.notes)


def test_daily_then_monthly_prices_are_all_months():
    prices = faulty("daily_then_monthly")
    result, _ = both(prices)
    np.testing.assert_allclose(result.prices, prices.resample("MS").mean())
    assert "one price a month" in result.cautions[0]


def test_a_long_gap_near_the_end():
    assert "have no price" in both(faulty("year_long_gap"))[0].cautions[0]


def test_a_last_price_below_zero():
    prices = faulty("ends_below_zero")
    assert "The last price is -48" in both(prices)[0].cautions[0]
    levels, _ = both(prices, logs=False)
    np.testing.assert_allclose(levels.prices, prices.resample("MS").mean())
    assert levels.cautions == ()


def test_an_inflation_rate_is_refused():
    prices, rate = faulty("monthly_prices"), faulty("inflation_rate_as_index")
    with pytest.raises(InputError, match="rate of inflation"):
        run(prices, deflator=rate)
    files = {"maize.csv": csv_of(prices), "cpi.csv": rate.rename("cpi").to_csv().encode()}
    with pytest.raises(InputError, match="rate of inflation"):
        analysis_of(MODEL, files, series="maize", deflator="cpi")


def test_a_rebased_index_is_chained():
    prices = faulty("monthly_prices")
    result, _ = both(prices, faulty("rebased_index"))
    assert len(result.cautions) == 1
    assert np.log(result.prices / prices).diff().abs().max() < 0.03
