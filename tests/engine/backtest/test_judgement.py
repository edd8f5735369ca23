import math

import pytest

from engine.backtest import judge


@pytest.mark.parametrize(
    ("figures", "more", "verdict"),
    [
        ((0.05, 0.05, 1000, 0.9), {"cluster_p_values": [0.3, math.nan]}, "passes"),
        ((0.09, 0.05, 1000, 0.001), {"cluster_p_values": [0.001]}, "too many violations"),
        ((0.02, 0.05, 1000, 0.001), {}, "too few violations"),
        (
            (0.05, 0.05, 1000, 0.9),
            {"cluster_p_values": [0.3, 0.01], "shortfall_p_value": 0.01},
            "violations come in clusters; shortfall too small",
        ),
        ((0.05, 0.05, 80, 0.9), {}, "too few forecasts to judge"),
        ((0.05, 0.05, 80, 0.9), {"fewest_expected": 3}, "passes"),
        ((0.30, 0.05, 80, 0.001), {}, "too many violations"),
        ((0.30, 0.05, 9, math.nan), {"overlapping": True}, "too few forecasts to judge"),
        ((0.11, 0.05, 12, 0.4), {"overlapping": True}, "too many violations"),
        ((0.01, 0.05, 900, 0.001), {"overlapping": True, "skill": -0.1}, "behind historical"),
    ],
)
def test_the_verdict(figures, more, verdict):
    assert judge(*figures, **more) == verdict
