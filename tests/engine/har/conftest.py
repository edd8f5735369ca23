import numpy as np
import pandas as pd
import pytest

from sample_data.make.simulated_cocoa_bars import make


@pytest.fixture(scope="session")
def long_bars():
    frame = make()
    return frame.set_index(pd.to_datetime(frame.pop("date"))).astype(float)


@pytest.fixture
def bars(long_bars):
    return long_bars.iloc[:1200].copy()


@pytest.fixture
def climate():
    months = pd.date_range("2000-01-01", "2026-12-01", freq="MS")
    noise = np.random.default_rng(1).normal(0, 0.2, len(months))
    return pd.Series((np.sin(np.arange(len(months)) / 3) + noise).round(1), months)
