import numpy as np
import pandas as pd
import pytest

from engine import har
from engine.errors import InputError
from tests.reference import shared_frame
from tests.simulated import prices_from, random_walk


@pytest.mark.parametrize("side", ["long", "short"])
def test_realized_is_the_worst_close_within_the_horizon(bars, side):
    cash, closes = har.margin_cash(bars, 22, side), bars["close"]
    assert list(cash.columns) == ["cash", "realized"]
    assert cash["realized"].isna().tolist() == [False] * (len(cash) - 22) + [True] * 22
    for date in cash.index[:-22:50]:
        changes = closes[date:].iloc[:23] / closes[date] - 1
        worst = changes.max() if side == "short" else -changes.min()
        assert cash.at[date, "realized"] == pytest.approx(worst)


def test_a_random_walk_needs_the_reflection_principles_cash():
    prices = prices_from(np.random.default_rng(3).normal(0, 0.3 / np.sqrt(252), 6000))
    moves, move = har.price_moves(prices, 22), 1.96 * 0.3 * np.sqrt(22 / 252)
    assert moves.cash("short")["cash"].median() == pytest.approx(np.expm1(move), rel=0.07)
    assert moves.cash("long")["cash"].median() == pytest.approx(-np.expm1(-move), rel=0.07)
    assert moves.range()["high"].median() == pytest.approx(np.expm1(move), rel=0.07)
    assert (moves.cash("long", 0.99)["cash"] > moves.cash("long")["cash"]).all()


def test_later_prices_change_no_earlier_cash_or_range(bars):
    early, whole = har.price_moves(bars.iloc[:900], 22), har.price_moves(bars, 22)
    for table in (lambda m: m.cash("long"), lambda m: m.cash("short"), lambda m: m.range()):
        known = table(early).drop(columns="realized")
        pd.testing.assert_frame_equal(known, table(whole).loc[known.index, known.columns])


@pytest.mark.parametrize(
    "arguments", [(22, "both"), (0, "long"), (2.5, "long"), (22, "long", 95), (900, "long")]
)
def test_bad_arguments_are_refused(arguments):
    with pytest.raises(InputError):
        har.margin_cash(random_walk(800), *arguments)


@pytest.mark.parametrize("horizon", [1, 22, 66])
def test_the_range_and_the_cash_hold_over_five_markets(horizon):
    markets = ("cocoa", "coffee", "corn", "gold", "wti")
    moves = [har.price_moves(shared_frame(f"{name}_bars.csv"), horizon) for name in markets]
    assert 0.03 <= np.mean([one.range_record().rate for one in moves]) <= 0.07
    for side in ("long", "short"):
        assert 0.025 <= np.mean([one.cash_record(side).rate for one in moves]) <= 0.07
