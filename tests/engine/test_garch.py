import numpy as np
import pytest
from arch import arch_model

from engine.garch import filter_garch, fit_garch
from tests.reference import shared_frame


@pytest.mark.parametrize("autoregressive", [False, True])
def test_decimal_returns_give_the_forecast_that_arch_gives_in_percent(autoregressive):
    percent = shared_frame("dem2gbp.csv")["ret"].to_numpy()
    peer = arch_model(percent, mean="AR", lags=int(autoregressive)).fit(disp="off").forecast()
    model = fit_garch(percent / 100, autoregressive)
    mean, variance = filter_garch(model, percent / 100)
    assert model.converged
    assert 100 * mean[-1] == pytest.approx(peer.mean.iloc[-1, 0], abs=1e-4)
    assert 1e4 * variance[-1] == pytest.approx(peer.variance.iloc[-1, 0], rel=1e-3)


def test_the_filter_does_not_look_ahead():
    returns = np.random.default_rng(0).normal(size=500)
    model = fit_garch(returns[:300], autoregressive=True)
    np.testing.assert_array_equal(
        np.array(filter_garch(model, returns))[:, :400], filter_garch(model, returns[:400])
    )
