import numpy as np
import pytest
from scipy import stats
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.tsa.stattools import adfuller, kpss

from engine.errors import InputError
from engine.summary import describe
from tests.simulated import prices_from, random_walk


@pytest.mark.filterwarnings("ignore")
def test_statistics_equal_scipys_and_statsmodels():
    prices = random_walk(618, "W")
    returns, table = np.diff(np.log(prices)), describe(prices)
    expected = {
        "mean": returns.mean(),
        "median": np.median(returns),
        "minimum": returns.min(),
        "maximum": returns.max(),
        "sd": stats.tstd(returns),
        "skewness": stats.skew(returns),
        "kurtosis": stats.kurtosis(returns, fisher=False),
        "jarque_bera": stats.jarque_bera(returns).statistic,
        "jarque_bera_p_value": stats.jarque_bera(returns).pvalue,
        "adf": adfuller(returns, 5, autolag=None)[0],
        "kpss": kpss(returns, "ct", nlags=5)[0],
        "observations": 618,
    }
    for prefix, values in [("", returns), ("squared_", returns**2)]:
        centred = values - values.mean()
        for lag in (1, 2):
            correlation = centred[lag:] @ centred[:-lag] / (centred @ centred)
            expected[f"{prefix}autocorrelation_{lag}"] = correlation
        for lag, row in acorr_ljungbox(values, [5, 10]).iterrows():
            expected[f"{prefix}ljung_box_{lag}"] = row["lb_stat"]
            expected[f"{prefix}ljung_box_{lag}_p_value"] = row["lb_pvalue"]
    assert table[list(expected)].to_dict() == pytest.approx(expected)


def test_only_real_dependence_is_significant():
    shocks = np.random.default_rng(0).normal(0, 0.02, 1001)
    table = describe(prices_from(shocks[1:] + 0.5 * shocks[:-1]))
    assert table["autocorrelation_1_p_value"] < 0.05 < table["autocorrelation_2_p_value"]
    assert table["adf_p_value"] < 0.05 < table["kpss_p_value"]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("returns", "missing"),
    [
        ([0.01] * 50, "kurtosis"),
        ([0.01, -0.01] * 25, "squared_ljung_box_5"),
        ([0.0] * 49 + [0.2], "adf"),
    ],
)
def test_what_cannot_be_measured_is_missing(returns, missing):
    table = describe(prices_from(returns))
    assert np.isnan(table[missing])
    assert table["mean"] == pytest.approx(np.mean(returns))


def test_a_short_series_is_refused():
    assert describe(random_walk(21)).notna().all()
    with pytest.raises(InputError, match="only 20 prices"):
        describe(random_walk(20))
