import pandas as pd
import pytest

from engine import backtest
from engine.backtest.status import status_spells


@pytest.mark.parametrize(
    ("k", "m", "p_value"), [(23, 346, 0.080), (33, 753, 0.782), (28, 353, 0.006)]
)
def test_yao_and_hernandez_table_2(k, m, p_value):
    assert backtest.excess_p_value(k, m) == pytest.approx(p_value, abs=5e-4)


@pytest.mark.parametrize(
    ("window", "counts", "calm"), [(60, (6, 7), (0.079, 0.030)), (13, (2, 3), (0.135, 0.025))]
)
def test_counts_that_turn_the_light(window, counts, calm):
    rule = backtest.light_rule(window)
    assert (rule.moderate_from, rule.high_from) == counts
    assert (rule.calm_moderate, rule.calm_high) == pytest.approx(calm, abs=5e-4)


def test_light_follows_the_count_once_the_window_is_full():
    violations = pd.Series(False, index=pd.date_range("2020-01-03", periods=30, freq="W-FRI"))
    violations.iloc[[13, 14, 15]] = True
    status = backtest.status_light(violations, 13)
    assert status.iloc[:12].isna().all()
    spells = status_spells(status)
    assert spells["status"].tolist() == ["low", "moderate", "high", "moderate", "low"]
    assert spells["periods"].tolist() == [2, 1, 11, 1, 3]
    assert spells["start"].iloc[2] == violations.index[15]
