from functools import cache

import pandas as pd
import pytest

from engine import curve
from sample_data.make.simulated_crude_curve import simulate
from tests.reference import shared_path

FILES = {
    "brent": "brent_curve.csv.gz",
    "wti": "wti_curve.csv.gz",
    "gas": "natgas_curve.csv.gz",
    "corn": "corn_curve.csv",
}
PAPER_DATES = {"brent": ("2005-02-14", "2014-03-28"), "wti": ("2005-02-23", "2014-03-11")}


@pytest.fixture(scope="package")
def market():
    """The default run on a reference panel: all of it, or the paper's dates."""

    @cache
    def result(name, paper=False):
        quotes = pd.read_csv(shared_path(FILES[name]))
        return curve.run(quotes[quotes["date"].between(*PAPER_DATES[name])] if paper else quotes)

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
