import numpy as np
import pandas as pd
import pytest

from engine import har
from engine.errors import InputError
from tests.simulated import prices_from

SHORT = har.Settings(horizons=(5,), quantiles=(0.5, 0.95))

pytestmark = pytest.mark.filterwarnings("error")


def with_index(result):
    table = result.forecasts.query("model == 'har_qr_enso'")
    return table.set_index(["date", "horizon", "quantile"])["forecast"].sort_index()


def test_januarys_value_is_first_used_once_it_is_published_in_march(bars, climate):
    changed = climate.where(climate.index < "2007-01-01", climate + 1)
    first, second = (with_index(har.run(bars, climate=index)) for index in (climate, changed))
    assert first["2007-03-05"].index.unique("horizon").size == 6
    pd.testing.assert_series_equal(first[:"2007-03-05"], second[:"2007-03-05"], check_exact=True)
    assert (first["2007-03-06"] != second["2007-03-06"]).groupby("horizon").any().all()


def test_an_index_that_ends_early_is_flagged_and_not_stretched(bars, climate):
    index = climate[:"2006-06-01"]
    result, today = har.run(bars, SHORT, climate=index), har.outlook(bars, SHORT, index)
    assert with_index(result).index[-1][0] == pd.Timestamp("2006-09-05")
    assert "har_qr_enso" not in set(today.forecasts["model"])
    for notes in (result.notes, today.notes):
        assert any("ends early, in June 2006" in note for note in notes)


def test_with_and_without_are_compared_on_the_same_dates(bars, climate):
    result = har.run(bars, SHORT, climate=climate["2003-06-01":"2006-12-01"])
    table = result.forecasts.query("quantile == 0.5").dropna()
    errors = table.assign(error=(table["realized"] - table["forecast"]).abs())
    both = errors.pivot(index="date", columns="model", values="error").dropna()
    row = result.scores.query("model == 'har_qr_enso' and quantile == 0.5").iloc[0]
    assert row["observations"] == len(both) < table["date"].nunique()
    assert row["skill_over_har_qr"] == pytest.approx(
        1 - both["har_qr_enso"].mean() / both["har_qr"].mean()
    )
    assert any("starts in June 2003" in note for note in result.notes)


@pytest.mark.parametrize("missing", [np.nan, -99.9])
def test_a_missing_month_has_no_forecast(bars, climate, missing):
    climate["2006-03-01"] = missing
    result = har.run(bars, SHORT, climate=climate)
    dates = with_index(result).index.unique("date")
    assert dates[dates >= "2006-05-05"][:2].strftime("%m-%d").tolist() == ["05-05", "06-06"]
    assert any("lacks March 2006" in note for note in result.notes)


def test_the_index_leaves_the_other_models_alone(bars, climate):
    without = har.run(bars, SHORT).forecasts
    beside = har.run(bars, SHORT, climate=climate).forecasts.query("model != 'har_qr_enso'")
    assert beside["forecast"].tolist() == without["forecast"].tolist()


@pytest.mark.parametrize(("effect", "verdicts"), [(1.0, {"better"}), (0.0, {"unclear", "worse"})])
def test_the_verdict_finds_a_real_effect_and_no_other(effect, verdicts):
    generator = np.random.default_rng(0)
    months = pd.period_range("1989-01", "2001-12", freq="M")
    index = pd.Series(generator.normal(size=len(months)), months)
    known = index[pd.bdate_range("1990-01-02", periods=2000).to_period("M") - 2].to_numpy()
    closes = prices_from(generator.normal(0, 0.01 * (1 + effect * np.abs(known))))
    found = har.run(closes, SHORT, climate=index).verdicts.set_index("model")["verdict"]
    assert found["har_qr_enso"] in verdicts


def test_an_index_of_one_sign_still_works(bars, climate):
    result = har.run(bars, SHORT, climate=climate + 24)
    assert np.isfinite(with_index(result)).all()
    assert any("never changes sign" in note for note in result.notes)


def test_too_little_overlap_is_explained(bars, climate):
    result = har.run(bars, SHORT, climate=climate[:"2001-12-01"])
    assert "har_qr_enso" not in set(result.forecasts["model"])
    assert any("covers 0 days" in note and "needs 505" in note for note in result.notes)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda index: index.resample("D").ffill(), "is daily"),
        (lambda index: index.resample("YS").mean(), "is annual"),
        (lambda index: index[:1], "only 1 value"),
        (lambda index: index.reset_index(drop=True), "no dates"),
    ],
)
def test_an_index_that_is_not_monthly_is_refused(bars, climate, change, message):
    with pytest.raises(InputError, match=message):
        har.outlook(bars, SHORT, change(climate))
