import pandas as pd
import pytest

from engine import data, price_outlook
from tests.reference import shared_frame, shared_path


def test_urea_is_on_alert_in_march_2026():
    alerts = price_outlook.run(shared_frame("pink_sheet_2026.csv")["urea"]).alerts
    assert alerts.loc["2026-03-01", "alert"] == "alert"


def test_the_harvest_file_is_seldom_lit_in_its_regular_rise():
    prices = data.read_prices(shared_path("harvest_season.csv", "faults")).series
    alerts = price_outlook.run(prices).alerts["alert"].iloc[60:]
    assert (alerts[alerts.index.month == 6] != "normal").mean() <= 0.15


def test_the_pink_sheet_since_the_fit_ended():
    panel = price_outlook.run_panel(dict(shared_frame("pink_sheet_2026.csv").items()))
    later = panel.forecasts.query("date >= '2007' and quantile == 0.95").dropna()
    passed = (later["realized"] > later["forecast"]).groupby(later["horizon"]).mean()
    assert passed.between(0.03, 0.07).tolist() == [True] * 4
    assert panel.alerts.query("date >= '2007'")["alert"].isin(["watch", "alert"]).mean() <= 0.125


@pytest.mark.parametrize("country", ["kenya", "nicaragua", "somalia", "sri_lanka"])
def test_nearly_every_current_series_with_four_prices_has_a_reading(country):
    every = data.read_all(shared_path(f"wfp_{country}.csv.gz", "markets")).series
    series = {name: each.series for name, each in every.items()}
    recent = max(each.index[-1] for each in series.values()) - pd.DateOffset(months=2)
    current = [
        name
        for name, each in series.items()
        if len(each) >= 4 and each.index[-1] >= recent and each.nunique() > 1
        if each.index[-2] >= each.index[-1] - pd.DateOffset(months=12)
    ]
    panel = price_outlook.run_panel(every)
    last = panel.alerts.drop_duplicates("series", keep="last").set_index("series")["alert"]
    assert len(current) >= 20
    assert last.reindex(current).notna().mean() >= 0.95
    assert set(panel.reasons) == set(every) - set(last.dropna().index)


def test_dinsoors_maize_is_lit_and_eyls_sorghum_stands_above_its_average():
    every = data.read_all(shared_path("wfp_somalia.csv.gz", "markets")).series
    named = {(each.market, each.commodity): name for name, each in every.items()}
    panel = price_outlook.run_panel(every)
    assert panel.of(named["Dinsoor", "Maize (white)"]).alert in ("watch", "alert")
    october = panel.of(named["Eyl", "Sorghum (red)"]).season.loc["2023-10-01"]
    assert october[["price", "average"]].tolist() == pytest.approx([46344.83, 25552.26], abs=0.01)


def test_the_steady_inflation_file_goes_on_rising():
    prices = data.read_prices(shared_path("steady_inflation.csv", "faults/markets")).series
    result = price_outlook.run(prices)
    middle = result.outlook.query("quantile == 0.5")["forecast"]
    assert middle.iloc[-1] / prices.iloc[-1] == pytest.approx(1.43, abs=0.1)
    assert result.cautions == ()
