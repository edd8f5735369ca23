from datetime import date

import pandas as pd
import pytest

from engine.data.text.typed_dates import first_day, last_day
from engine.errors import InputError


@pytest.mark.parametrize(
    ("typed", "first", "last"),
    [
        ("2014", "2014-01-01", "2014-12-31"),
        (2014, "2014-01-01", "2014-12-31"),
        ("2014 Q3", "2014-07-01", "2014-09-30"),
        (" 2024-2 ", "2024-02-01", "2024-02-29"),
        ("2014-07-15", "2014-07-15", "2014-07-15"),
        (date(2014, 7, 15), "2014-07-15", "2014-07-15"),
        (pd.Period("2014-07"), "2014-07-01", "2014-07-31"),
    ],
)
def test_a_period_stands_for_all_of_its_days(typed, first, last):
    assert (first_day(typed), last_day(typed)) == (pd.Timestamp(first), pd.Timestamp(last))


@pytest.mark.parametrize("strict", [True, False])
@pytest.mark.parametrize("typed", ["soon", "", "2014-13", "2014-00", "2014-02-30", 7, None, pd.NaT])
def test_what_is_no_date_is_refused(typed, strict):
    with pytest.raises(InputError, match="is not a date"):
        first_day(typed, strict)


def test_other_spellings_are_read_only_on_request():
    assert first_day("Oct 2008", strict=False) == pd.Timestamp("2008-10-01")
    with pytest.raises(InputError):
        first_day("03/04/2014")
