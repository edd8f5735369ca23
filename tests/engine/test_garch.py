import numpy as np
import pytest
from arch import arch_model

from engine.garch import filter_garch, fit_garch
from engine.garch.model import fit_rows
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


def shortfall_from_arch(returns, autoregressive):
    """How far our likelihood lies below arch's, both by arch's own formula."""
    returns = returns / returns.std()
    peer = arch_model(returns, mean="AR", lags=int(autoregressive), rescale=False)
    best = peer.fit(disp="off", show_warning=False)
    ours = fit_garch(returns, autoregressive)
    assert ours.converged
    mean = [ours.intercept, ours.autoregression][: 1 + autoregressive]
    fixed = peer.fix([*mean, ours.constant, ours.clustering, ours.persistence])
    return best.loglikelihood - fixed.loglikelihood if best.convergence_flag == 0 else 0.0


@pytest.mark.parametrize("autoregressive", [False, True])
@pytest.mark.parametrize(
    ("file", "window"),
    [("eia_spot_daily.csv", 1000), ("pink_sheet_2026.csv", 270), ("pink_sheet_2026.csv", 75)],
)
def test_the_likelihood_is_not_below_archs(file, window, autoregressive):
    gaps = {}
    for name, prices in shared_frame(file).items():
        returns = np.diff(np.log(prices[prices > 0].to_numpy()))[-window:]
        if np.mean(returns == 0) < 1 / 3:
            gaps[name] = shortfall_from_arch(returns, autoregressive)
    assert gaps
    assert {name: gap for name, gap in gaps.items() if gap > 0.01} == {}


@pytest.mark.parametrize("autoregressive", [False, True])
def test_rows_that_are_fitted_together_give_each_its_own_fit(autoregressive):
    rows = 0.01 * np.random.default_rng(0).standard_t(4, (5, 201))
    assert fit_rows(rows, autoregressive) == [fit_garch(row, autoregressive) for row in rows]
