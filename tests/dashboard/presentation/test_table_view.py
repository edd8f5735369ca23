import numpy as np
import pandas as pd
import pytest

from dashboard.presentation.table_view import found, in_order

FRAME = pd.DataFrame(
    {
        "Name": ["banana (a+b)", "Cocoa", None, "apple"],
        "Move": [9.0, np.nan, -2.0, 10.0],
        "Date": pd.to_datetime(["2008-03-01", "2020-01-01", None, "2008-10-01"]),
        "Light": ["▲ High", "● Low", None, "◆ Moderate"],
        "Mixed": ["few", 10, 9.5, None],
        "Passed": [True, False, False, True],
    },
    index=[7, 7, 8, 9],
).assign(Row=range(4))


@pytest.mark.parametrize(
    ("header", "rising", "falling"),
    [
        ("Name", [3, 0, 1, 2], [1, 0, 3, 2]),
        ("Move", [2, 0, 3, 1], [3, 0, 2, 1]),
        ("Date", [0, 3, 1, 2], [1, 3, 0, 2]),
        ("Light", [1, 3, 0, 2], [0, 3, 1, 2]),
        ("Mixed", [2, 1, 0, 3], [1, 2, 0, 3]),
    ],
)
def test_rows_sort_by_meaning_with_blanks_last(header, rising, falling):
    assert list(in_order(FRAME, header, True)["Row"]) == rising
    assert list(in_order(FRAME, header, False)["Row"]) == falling


@pytest.mark.parametrize(
    ("wanted", "rows"),
    [
        (" COCOA", [1]),
        ("(a+b", [0]),
        ("2008-", [0, 3]),
        ("yes", [0, 3]),
        ("nan ", [0]),
        ("nat", []),
    ],
)
def test_rows_are_found_by_a_word_or_a_date(wanted, rows):
    assert list(found(FRAME, wanted)["Row"]) == rows


def test_no_rows_can_still_be_sorted():
    assert all(in_order(found(FRAME, "zzz"), header, True).empty for header in FRAME)
