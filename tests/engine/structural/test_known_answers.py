"""Hazrana's Tables 1 to 3, and Durbin and Koopman's Nile."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from statsmodels.datasets import nile

from engine.structural import Settings, run
from testbed.structural_peer import PAPER, PAPER_END
from tests.reference import shared_frame


def oil(name):
    return shared_frame("pink_sheet_2016.csv")[name][:PAPER_END]


@cache
def as_in_the_paper(name):
    known = PAPER[name]
    return run(oil(name), Settings(known["breaks"], known["outliers"], detect=False, holdout=24))


@pytest.mark.parametrize("name", PAPER)
def test_table_2(name):
    result, known = as_in_the_paper(name), PAPER[name]
    assert result.converged
    assert result.cycle_period == pytest.approx(known["period"], abs=0.05)
    assert result.holdout.cycle_period == pytest.approx(known["period_to_2014"], abs=0.05)
    assert result.damping == pytest.approx(known["damping"], abs=0.0002)
    variances = result.variances
    assert variances.estimate["slope"] == pytest.approx(known["slope_variance"], rel=0.01)
    assert variances.estimate["cycle"] == pytest.approx(known["cycle_variance"], rel=0.01)
    assert variances.q_ratio["cycle"] == 1
    assert (variances.estimate[["season", "irregular"]] < 1e-9).all()
    assert (variances.std_error[["slope", "cycle"]] > 0).all()


@pytest.mark.parametrize("name", PAPER)
def test_table_3(name):
    result, known = as_in_the_paper(name), PAPER[name]
    effects = {f"{row.date:%Y-%m}": row.effect for row in result.interventions.itertuples()}
    assert effects == pytest.approx(known["breaks"] | known["outliers"], abs=0.002)
    assert (result.interventions.p_value < 0.01).all()
    assert result.final_state.estimate["level"] == pytest.approx(known["level"], abs=0.005)


def test_table_1():
    table = as_in_the_paper("palm_oil").price_statistics
    assert table.price[["mean", "max", "min", "std", "count"]].tolist() == pytest.approx(
        [477.6855, 1292, 141.73, 235.784, 680], rel=1e-3
    )


@pytest.mark.parametrize("name", PAPER)
def test_the_strongest_detected_are_the_papers(name):
    known = PAPER[name]
    printed = {(date, kind) for kind in ("break", "outlier") for date in known[kind + "s"]}
    found = run(oil(name)).interventions
    assert {(f"{r.date:%Y-%m}", r.kind) for r in found.head(len(printed)).itertuples()} == printed
    assert len(found) <= 11
    assert (found.statistic.abs() > 3.5).all()


def test_the_nile():
    flow = pd.Series(nile.load().data.volume.to_numpy(), pd.date_range("1871", "1970", freq="YS"))
    result = run(flow, Settings(trend="local_level", cycle=False, logs=False))
    assert result.variances.estimate.to_dict() == pytest.approx(
        {"irregular": 15099, "level": 1469.1}, rel=1e-3
    )
    statistics = result.shock_statistics
    assert statistics.abs().idxmax().dt.year.to_dict() == {"break": 1899, "outlier": 1913}
    assert statistics.min().to_dict() == pytest.approx(
        {"break": -3.23, "outlier": -3.04}, abs=0.005
    )
    assert result.interventions.empty
    assert np.isnan(result.cycle_period)
