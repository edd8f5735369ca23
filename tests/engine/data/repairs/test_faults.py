"""Each kind of fault in prices: on its reference file, and on fresh simulations."""

import numpy as np
import pandas as pd
import pytest

from engine.data import Ambiguity, read_all, read_curve, read_prices
from engine.data.repairs.curve import repaired_curve
from engine.data.repairs.price_index import repaired_index
from engine.data.repairs.prices import repaired_prices
from engine.data.transforms.bars import repaired_bars
from engine.data.transforms.deflation import real_prices
from engine.data.transforms.returns import log_returns
from engine.notes import Caution
from tests.reference import shared_frame, shared_path
from tests.simulated import prices_from, random_walk

SEEDS = range(5)


def faulty(name):
    return read_prices(shared_path(f"{name}.csv", "faults")).series


def kinds(found):
    return [fault.kind for fault in found.faults if isinstance(fault, Caution)]


def stepped(prices, start, factor, end=None):
    prices = prices.copy()
    prices.iloc[start:end] *= factor
    return prices


@pytest.mark.parametrize(
    ("name", "kind", "told", "ends"),
    [
        ("roll_jumps", "rolls", "first trading day of every second month", "2025-06-30"),
        ("unit_change", "unit change", "2025-02-19", "2025-06-30"),
        ("daily_then_monthly", "frequency change", "prices to monthly", "2023-12-29"),
        ("frozen_end", "frozen end", "since 2025-02-18", "2025-02-18"),
        ("ends_below_zero", "ends below zero", "-48, on 2025-06-30", "2025-06-27"),
        ("year_long_gap", "gap", "2024-07-01 and 2025-06-17", "2025-06-30"),
    ],
)
def test_a_reference_fault_earns_its_caution(name, kind, told, ends):
    prices = faulty(name)
    given = prices.copy()
    returns = log_returns(prices)
    assert kinds(returns)[0] == kind
    assert told in returns.cautions[0]
    assert returns.series.index[-1] == pd.Timestamp(ends)
    assert returns.series.index.equals(returns.prices.index[1:])
    assert (returns.last_date, returns.last_price) == (prices.index[-1], prices.iloc[-1])
    assert kind in kinds(log_returns(prices, repair=False))
    assert kinds(log_returns(prices * 1e-5)) == kinds(returns)
    assert prices.equals(given)


def test_the_reference_faults_that_need_only_a_note():
    clean = log_returns(faulty("monthly_prices"))
    stray, extra = map(log_returns, map(faulty, ["stray_early_date", "extra_row_in_last_month"]))
    assert stray.series.equals(clean.series)
    assert extra.series.iloc[:-1].equals(clean.series.iloc[:-1])
    assert [(len(one.notes), one.cautions) for one in (stray, extra)] == [(1, ())] * 2
    assert log_returns(faulty("harvest_season")).faults == ()
    week = log_returns(faulty("seven_day_market"))
    assert week.series.std() * np.sqrt(week.calendar.per_year) == pytest.approx(0.3, abs=0.01)


@pytest.mark.parametrize("code", ["B", "D", "W", "MS"])
def test_clean_prices_have_no_fault(code):
    for seed in range(50):
        prices = random_walk(
            240 if code == "MS" else 1500, code, seed, 0.07 if code == "MS" else 0.03
        )
        assert log_returns(prices).faults == ()
        assert log_returns(prices.round(1) + 1).cautions == ()


def test_cautions_are_rare_on_real_prices_and_crises_survive():
    names = ("pink_sheet_2026.csv", "eia_spot_daily.csv", "eia_spot_weekly.csv")
    series = [prices.dropna() for name in names for _, prices in shared_frame(name).items()]
    assert np.mean([bool(log_returns(one).cautions) for one in series]) <= 0.1
    for name, folder in (("fews_net_zimbabwe", "faults/downloads"), ("wfp_sri_lanka", "markets")):
        file = read_all(shared_path(f"{name}.csv.gz", folder))
        series += [one.series for one in file.series.values()]
    for prices in series:
        kept = repaired_prices(prices).prices
        assert (kept == prices[kept.index]).all()


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(("code", "factor"), [("B", 0.01), ("W", 10), ("MS", 1000)])
def test_a_change_of_unit_gives_the_clean_returns(code, factor, seed):
    prices = random_walk(300, code, seed)
    clean = log_returns(prices).series.to_numpy()
    for end in (None, 201, 230):
        spoilt = stepped(prices, 200, factor, end)
        returns = log_returns(spoilt)
        assert returns.series.to_numpy() == pytest.approx(clean, abs=1e-12)
        assert returns.prices.iloc[-1] == spoilt.iloc[-1]
        assert kinds(returns) == ["slipped decimal" if end == 201 else "unit change"]
        assert log_returns(spoilt, repair=False).series.abs().max() > 2


@pytest.mark.parametrize(("start", "factor"), [(-3, 100), (-1, 0.1), (100, 2.2046), (100, 36.74)])
def test_any_other_large_step_stays(start, factor):
    spoilt = stepped(random_walk(600), start, factor)
    returns = log_returns(spoilt)
    assert returns.prices.equals(spoilt)
    assert kinds(returns) == ["late slip" if start < 0 else "large step"]


def test_hyperinflation_is_no_change_of_unit():
    moves = np.concatenate([np.full(30, 0.03), np.log([10, 10, 10]), np.full(10, 0.03)])
    assert log_returns(prices_from(moves, "MS")).series.to_numpy() == pytest.approx(moves)


@pytest.mark.parametrize(
    ("weekmask", "periods"),
    [
        ("1111100", (252, 22, 5)),
        ("1111001", (252, 22, 5)),
        ("1111110", (313, 26, 6)),
        ("1111111", (365, 30, 7)),
    ],
)
def test_the_calendar_is_the_series_own(weekmask, periods):
    found = log_returns(random_walk(900, pd.offsets.CustomBusinessDay(weekmask=weekmask))).calendar
    assert (found.per_year, found.per_month, found.per_week) == periods
    assert found.weekmask == weekmask


@pytest.mark.parametrize(("fine", "coarse"), [("B", "BME"), ("B", "W-FRI"), ("W", "ME")])
def test_coarser_prices_are_never_one_period(fine, coarse):
    prices = random_walk(900, fine)
    later = prices.iloc[700:].groupby(pd.Grouper(freq=coarse)).tail(1).iloc[:-1]
    returns = log_returns(pd.concat([prices.iloc[:700], later]))
    assert kinds(returns) == ["frequency change"]
    assert returns.series.index[-1] <= later.index[0]
    assert returns.coarser == ("weekly" if coarse == "W-FRI" else "monthly")


@pytest.mark.parametrize(("code", "frozen"), [("B", 8), ("B", 400), ("W", 10), ("MS", 6)])
def test_a_frozen_end_is_cut(code, frozen):
    prices = random_walk(600, code)
    prices.iloc[-frozen:] = prices.iloc[-frozen - 1]
    assert log_returns(prices).prices.equals(prices.iloc[:-frozen])
    assert len(log_returns(prices, repair=False).prices) == 600


def test_a_recent_freeze_that_has_ended_earns_a_caution():
    prices = random_walk(600)
    prices.iloc[-50:-5] = prices.iloc[-51]
    assert kinds(log_returns(prices)) == ["frozen stretch"]


@pytest.mark.parametrize("seed", range(20))
def test_an_administered_price_is_not_frozen(seed):
    rng = np.random.default_rng(seed)
    moves = rng.normal(0, 0.04, 1500) * (rng.random(1500) < 0.05)
    assert log_returns(prices_from(moves)).cautions == ()


def test_a_short_gap_is_scaled_and_a_long_one_left_out():
    prices = random_walk(200, "MS")
    returns = log_returns(prices.drop(prices.index[[50, 51, 52, *range(100, 120)]]))
    across = np.log(prices.iloc[53] / prices.iloc[49])
    assert returns.series[prices.index[53]] == pytest.approx(across / 2)
    assert prices.index[120] not in returns.series.index
    assert (len(returns.notes), returns.cautions) == (2, ())


@pytest.mark.parametrize("date", ["1900-01-01", "1970-01-01", "2205-03-01"])
def test_a_stray_date_is_left_out(date):
    prices = random_walk(500)
    returns = log_returns(pd.concat([prices, pd.Series([7.0], pd.DatetimeIndex([date]))]))
    assert returns.prices.to_dict() == prices.to_dict()
    assert returns.last_date == prices.index[-1]


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("rule", ["monthly on the 20th", "grain months", "every 42 days"])
def test_rolls_are_named_and_taken_out(rule, seed):
    prices = random_walk(1500, seed=seed, sd=0.015)
    firsts = pd.date_range("1990-02-01", "1995-08-01", freq="MS")
    rows = {
        "monthly on the 20th": prices.index.searchsorted(firsts + pd.Timedelta(days=19)),
        "grain months": prices.index.searchsorted(firsts[firsts.month.isin([3, 5, 7, 9, 12])]),
        "every 42 days": np.arange(30, 1500, 42),
    }[rule]
    jumps = np.zeros(1500)
    jumps[rows] = np.random.default_rng(seed).choice([-0.07, 0.07], len(rows))
    spoilt = prices * np.exp(jumps.cumsum())
    assert kinds(log_returns(spoilt)) == ["rolls"]
    returns = log_returns(spoilt, without_rolls=True)
    assert returns.cautions == ()
    clean = log_returns(prices).series[returns.series.index]
    assert returns.series.to_numpy() == pytest.approx(clean.to_numpy(), abs=1e-12)
    assert len(clean) >= 1499 - len(rows) - 2


def test_bars_follow_their_closes():
    close = random_walk(900)
    bars = pd.DataFrame({"open": close, "high": close * 1.01, "low": close * 0.99, "close": close})
    spoilt = stepped(bars, 0, 100, 500).drop(bars.index[600:700])
    spoilt.loc[bars.index[800], "high"] *= 100
    frame, returns = repaired_bars(spoilt)
    assert kinds(returns) == ["unit change", "bad quote"]
    assert frame["low"].to_numpy() == pytest.approx(bars["low"][frame.index].to_numpy())
    assert frame["high"].isna().sum() == 1
    assert frame["previous_close"][bars.index[701]] == pytest.approx(close.iloc[700])


def simulated_curve(seed):
    level = random_walk(300, seed=seed)
    expiries = pd.date_range("1990-01-31", periods=24, freq="ME")
    rows = [
        (date, f"{expiry:%Y-%m}", expiry, price * (1 + (expiry - date).days / 3000))
        for date, price in level.items()
        for expiry in expiries[expiries >= date][:6]
    ]
    frame = pd.DataFrame(rows, columns=["date", "contract", "expiry", "price"])
    noise = np.random.default_rng(seed).normal(0, 0.002, len(frame))
    return frame.assign(price=frame["price"] * np.exp(noise))


@pytest.mark.parametrize(("row", "factor"), [(900, 100), (1797, 0.01), (1794, 10), (1503, 1.5)])
def test_a_bad_quote_is_replaced_and_named(row, factor):
    clean = simulated_curve(row)
    assert repaired_curve(clean).faults == ()
    spoilt = clean.assign(price=stepped(clean["price"], row, factor, row + 1))
    curve = repaired_curve(spoilt)
    assert curve.frame["price"].to_numpy() == pytest.approx(clean["price"].to_numpy(), rel=0.02)
    assert kinds(curve) == ["bad quote"]
    assert f"{clean['contract'][row]} at" in curve.cautions[0]
    assert repaired_curve(spoilt, repair=False).frame.equals(spoilt)


def test_a_whole_curve_changes_its_unit():
    clean = simulated_curve(0)
    curve = repaired_curve(clean.assign(price=stepped(clean["price"], 0, 100, 600)))
    assert curve.frame["price"].to_numpy() == pytest.approx(clean["price"].to_numpy())
    assert kinds(curve) == ["unit change"]


def test_the_reference_curves():
    def repaired(name, folder="faults"):
        return repaired_curve(read_curve(shared_path(f"{name}.csv", folder)).frame)

    assert repaired("futures_quote_times_100").frame["price"].max() < 200
    assert repaired("futures_frozen_end").frame["date"].max() == pd.Timestamp("2025-05-06")
    assert (
        repaired("brent_curve_wide", "data").faults == repaired("corn_curve", "data").faults == ()
    )


def test_a_rate_of_inflation_is_refused_with_a_conversion():
    rates = faulty("inflation_rate_as_index")
    with pytest.raises(Ambiguity, match="rate of inflation") as raised:
        real_prices(faulty("monthly_prices"), rates.rename(None))
    offer = {raised.value.override: raised.value.choices[0]}
    index = read_prices(shared_path("inflation_rate_as_index.csv", "faults"), **offer).series
    assert 100 * (index.iloc[12] / index.iloc[0] - 1) == pytest.approx(rates[1:13].mean(), abs=0.01)
    assert real_prices(faulty("monthly_prices"), index).cautions == ()


@pytest.mark.parametrize("seed", SEEDS)
def test_a_rebased_index_is_chained(seed):
    index = prices_from(np.random.default_rng(seed).normal(0.003, 0.003, 200), "MS")
    assert repaired_index(index)[1] == repaired_index(stepped(index, 90, 1.3))[1] == ()
    real = real_prices(index, stepped(index, 120, 100 / index.iloc[120]))
    assert real.prices.to_numpy() == pytest.approx(index.iloc[-1], rel=0.01)
    assert "new base" in real.cautions[0]


def test_the_reference_indexes():
    assert repaired_index(faulty("rebased_index"))[0].pct_change().min() > -0.01
    assert repaired_index(shared_frame("us_cpi.csv")["cpi"])[1] == ()


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("unit_change", "unit change"),
        ("frozen_end", "frozen end"),
        ("year_long_gap", "gap"),
        ("daily_then_monthly", "frequency change"),
    ],
)
def test_the_reader_lists_the_very_fault_that_the_models_caution_about(name, cause):
    read = read_prices(shared_path(f"{name}.csv", "faults"))
    assert [one.cause for one in read.findings if one.cause] == [cause]
    (caution,) = log_returns(read.series).cautions
    assert caution.kind == cause
    assert caution.remedy
    assert caution == f"{caution.statement} {caution.remedy}"
