import numpy as np
import pandas as pd
import pytest

from engine import derived
from engine.data import InputError, Prices
from tests.simulated import random_walk

NONE = np.nan


def monthly(*values, unit=None):
    series = pd.Series(values, pd.date_range("2024-01-01", periods=len(values), freq="MS"), float)
    series = series.dropna().shift(14, "D")
    return series if unit is None else Prices(series, "monthly", unit=unit)


def test_a_basket_equals_its_parts_cost():
    rice, oil = random_walk(60, "MS", 1), random_walk(60, "MS", 2)
    made = derived.basket({"rice": rice, "oil": oil, "unused": oil[:3]}, {"rice": 10, "oil": 0.5})
    assert made.series.index.equals(rice.index)
    assert np.allclose(made.series, 10 * rice + 0.5 * oil)
    assert (made.frequency, made.notes, made.cautions) == ("monthly", (), ())
    assert made.weights["rice"] == pytest.approx(10 * rice[-12:].sum() / made.series[-12:].sum())


def test_a_missing_part_is_carried_for_two_months_and_never_zero():
    rice, oil = monthly(*range(10, 18)), monthly(NONE, 5, NONE, NONE, NONE, 6, 7, NONE)
    made = derived.basket({"rice": rice, "oil": oil}, {"rice": 1, "oil": 2})
    assert made.series.to_dict() == monthly(NONE, 21, 22, 23, NONE, 27, 30, 31).to_dict()
    assert made.notes[0].startswith("oil has no price in 3 months, where its last was carried")
    assert made.notes[1].startswith("Left out 1 month")
    assert "2024-08-15, rests on an earlier price of oil" in made.cautions[0]


def test_finer_parts_are_averaged_to_the_coarsest_and_it_is_said():
    fuel = pd.Series(np.arange(10.0, 101), pd.date_range("2024-01-01", "2024-03-31"))
    made = derived.basket({"fuel": fuel, "rice": monthly(1, 2, 3)}, {"fuel": 1, "rice": 100})
    assert made.series.to_dict() == monthly(125, 255, 385).to_dict()
    assert made.notes == ("The result is monthly: fuel was averaged over each month.",)


def test_a_parts_change_of_unit_is_repaired_before_it_is_hidden_in_a_sum():
    rice, oil = random_walk(60, "MS", 1), random_walk(60, "MS", 2)
    faulty = rice.where(rice.index > "1992", 100 * rice)
    made = derived.basket({"rice": faulty, "oil": oil}, {"rice": 1, "oil": 1})
    assert np.allclose(made.series, rice + oil)
    assert made.cautions[0].startswith("rice: The unit seems to change")


@pytest.mark.parametrize(
    ("quantities", "message"),
    [
        ({"a": 1, "c": 1}, "currencies are mixed: a is in KES, and c in USD"),
        ({"a": 1, "late": 1}, "never all priced at the same time"),
        ({"a": -1}, "quantity of a"),
        ({"a": 0}, "at least one item"),
        ({"z": 1}, "no series z"),
    ],
)
def test_a_basket_that_cannot_be_made_says_why(quantities, message):
    series = {
        "a": monthly(1, 2, unit="KES/kg"),
        "c": monthly(1, 2, unit="USD/L"),
        "late": monthly(*[NONE] * 6, 1, 2),
    }
    with pytest.raises(InputError, match=message):
        derived.basket(series, quantities)


def test_a_wage_in_kilos_of_flour():
    made = derived.ratio(
        monthly(600, NONE, 660, unit="PKR/day"), monthly(50, 60, 55, unit="PKR/kg")
    )
    assert (made.series.tolist(), made.unit) == ([12, 10, 12], "kg per day")
    assert derived.ratio(monthly(4, 6, unit="$/mt"), monthly(2, 2.5, unit="USD/mt")).unit == ""
    with pytest.raises(InputError, match="currencies are mixed"):
        derived.ratio(monthly(4, 6, unit="$/mt"), monthly(2, 3, unit="cents/lb"))


def test_a_price_is_converted_the_way_that_the_rate_is_quoted():
    price, rate = monthly(2, 3, 4, unit="$/kg"), monthly(100, NONE, 125, unit="KES/USD")
    made = derived.convert(price, rate)
    assert (made.series.tolist(), made.unit) == ([200, 300, 500], "KES/kg")
    back = derived.convert(made, rate, divide=True)
    assert (back.series.tolist(), back.unit) == (pytest.approx([2, 3, 4]), "USD/kg")
    with pytest.raises(InputError, match="divide by it instead"):
        derived.convert(made, rate)
    assert derived.convert(price, rate.series, currency="KES").unit == "KES/kg"


def test_the_median_of_a_full_panel_is_the_plain_one():
    markets = {str(seed): random_walk(40, "MS", seed) for seed in range(5)}
    assert np.allclose(derived.median(markets).series, pd.DataFrame(markets).median(axis=1))


def test_a_market_that_joins_or_leaves_is_no_price_move():
    path = np.array([10, 11, 12, 12, 13, 14.0])
    markets = {
        "stays": monthly(*path),
        "leaves": monthly(*path[:3] / 2),
        "joins": monthly(NONE, NONE, NONE, NONE, *3 * path[4:]),
        "skips": monthly(*np.where([1, 0, 1, 0, 1, 1], 2 * path, NONE)),
    }
    assert derived.median(markets).series.tolist() == pytest.approx(2 * path)


def test_a_median_bridges_a_month_with_no_market_in_common_and_refuses_mixed_units():
    made = derived.median(
        {"a": monthly(10, 11, NONE, 13, 14), "b": monthly(20, NONE, 24, NONE, 28)}
    )
    assert made.series.tolist() == pytest.approx([15, 16.5, 18, 19.5, 21])
    with pytest.raises(InputError, match="units are mixed"):
        derived.median({"a": monthly(1, 2, unit="KES/kg"), "b": monthly(1, 2, unit="KES/90 kg")})
