from functools import cache

import pandas as pd
import pytest

from engine import curve
from sample_data.make.simulated_crude_curve import simulate
from testbed.curve_files import FILES, in_paper_dates
from tests.reference import shared_path

NAMES = {"brent": "Brent", "wti": "WTI", "gas": "Natural gas", "corn": "Corn"}


@pytest.fixture(scope="package")
def market():
    """The default run on a reference panel: all of it, or the paper's dates."""

    @cache
    def result(name, paper=False):
        quotes = pd.read_csv(shared_path(FILES[NAMES[name]]))
        return curve.run(in_paper_dates(NAMES[name], quotes) if paper else quotes)

    return result


@pytest.fixture(scope="package")
def quotes():
    """Eight contracts on 420 dates. Copy it before changing it."""
    return simulate(pd.bdate_range("2020-01-01", periods=420), contracts=8, seed=1)


@pytest.fixture(scope="package")
def settings():
    return curve.Settings(window=250)


@pytest.fixture(scope="package")
def result(quotes, settings):
    return curve.run(quotes, settings)
