import numpy as np
import pandas as pd
import pytest

from engine.price_outlook.kernels import add_weighted, fade, fade_by_month, find_medians
from engine.price_outlook.months import Months, running_sum, taken
from engine.price_outlook.season import season_so_far

RANDOM = np.random.default_rng(0)
VALUES = np.where(RANDOM.random(300) < 0.2, np.nan, RANDOM.normal(size=300))
GROUPS = RANDOM.integers(0, 40, 300)


def gappy_months():
    """Three seasonal markets of one commodity, with gaps of up to five months."""
    random = np.random.default_rng(1)
    month = random.choice([1, 1, 1, 1, 2, 3, 5], (3, 60)).cumsum(axis=1).ravel() - 30
    price = np.exp(0.3 * np.sin(month * np.pi / 6) + 0.2 * random.normal(size=180))
    return Months(np.arange(3).repeat(60), month, price, *np.zeros((2, 180), int), price)


def plain_season(months, rows, weights, month):
    """From the returns of `rows`, as seen in `month`."""
    returns = np.clip(months.change / months.step, -0.5, 0.5)[rows]
    step, ago = months.step[rows, None], (months.month[rows, None] - np.arange(12)) % 12
    each = ((ago < step) & (step <= 3)) * weights[rows, None]
    returns, counts = np.nan_to_num(returns), each.sum(axis=0)
    mean = (returns @ each).sum() / max(counts.sum(), 1e-9)
    deviations = (returns - mean) @ each / np.maximum(counts, 1e-9)
    shrunk = deviations * counts / (counts + 2)
    ahead = np.roll(shrunk - shrunk.mean(), -month - 1).cumsum()
    between, spread = counts @ deviations**2, ((returns - mean) ** 2 @ each).sum()
    seen = np.count_nonzero(counts)
    repeats = max(counts.sum() - seen, 0)
    share = (between - (spread - between) / max(repeats, 1) * (seen - 1)) / max(spread, 1e-9)
    return ahead, np.clip(share, 0, 1) * repeats / (repeats + 12)


def test_a_running_sum_keeps_to_its_group_and_passes_over_what_is_missing():
    sums = running_sum(VALUES, GROUPS)
    for group in np.unique(GROUPS):
        rows = group == GROUPS
        assert sums[rows] == pytest.approx(np.nancumsum(VALUES[rows]), abs=1e-13)


def test_a_fading_mean_is_that_of_pandas_within_each_series():
    means, series = VALUES.copy(), np.sort(GROUPS)
    fade(means, series, 0.5 ** (1 / 4))
    expected = pd.Series(VALUES).groupby(series).ewm(halflife=4).mean().fillna(0)
    assert means == pytest.approx(expected.to_numpy(), abs=1e-13)


def test_a_sum_that_fades_by_month_keeps_to_its_pool_and_counts_the_gaps():
    months = gappy_months()
    sums = months.price.copy()
    fade_by_month(sums, months.series, months.month, 0.9)
    ago = months.month[:, None] - months.month
    counts = (ago >= 0) & (months.series[:, None] == months.series)
    assert sums == pytest.approx((0.9**ago * counts) @ months.price)


@pytest.mark.parametrize("shift", [-500, -12, -1, 0, 3, 500])
def test_a_row_some_months_away_is_of_the_same_series(shift):
    months = gappy_months()
    rows = {key: row for row, key in enumerate(zip(months.series, months.month, strict=True))}
    assert months.row_at(shift).tolist() == [rows.get((s, m + shift), -1) for s, m in rows]


def test_medians_are_those_of_pandas_where_enough_is_known():
    rows, medians = np.random.default_rng(2).integers(-100, 300, (5, 400)).clip(-1), np.zeros(400)
    find_medians(VALUES, rows, 3, medians)
    past = pd.DataFrame(taken(VALUES, rows))
    assert {2, 3, 4, 5} <= set(past.count())
    assert np.array_equal(medians, past.median().where(past.count() >= 3, 0))


def test_a_weighted_term_is_added_in_place():
    total = GROUPS.astype(float)
    add_weighted(total, VALUES, -0.3)
    assert total == pytest.approx(GROUPS - 0.3 * VALUES, abs=1e-13, nan_ok=True)


@pytest.mark.parametrize("is_shared", [False, True])
def test_a_season_is_the_plain_one_of_its_owners_returns_so_far(is_shared):
    months = gappy_months()
    owners, weights = months.series, np.ones(180)
    if is_shared:
        owners, weights = months.group, np.linspace(0.3, 1, 180)
    order = np.lexsort((months.month, owners))
    season = season_so_far(months, order, owners, weights)
    assert season.clarity.max() > 0.1
    for place, row in enumerate(order):
        known = order[: place + 1][owners[order[: place + 1]] == owners[row]]
        ahead, clarity = plain_season(months, known, weights, months.month[row])
        assert season.ahead[place] == pytest.approx(ahead, abs=1e-12)
        assert season.clarity[place] == pytest.approx(clarity, abs=1e-9)
