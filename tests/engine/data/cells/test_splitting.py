import csv
import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import data
from engine.data.cells import splitting


def cells(text, compiled):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(splitting, "WORTH_COMPILING", 0 if compiled else 2**40)
        grid = splitting.split(text.encode(), ",")
    return [grid.row(i)[:width] for i, width in enumerate(grid.widths)]


CELL = st.sampled_from(["", "a", "é1", "1,5", 'say "so"', "two\nlines", "12.5", '5" pipe'])


@given(st.lists(st.lists(CELL, min_size=2, max_size=4), min_size=1, max_size=8), st.booleans())
def test_what_the_csv_module_writes_reads_back(rows, compiled):
    file = io.StringIO()
    csv.writer(file, lineterminator="\n").writerows(rows)
    assert cells(file.getvalue(), compiled) == rows


@given(st.text('ab1,"\n =é', max_size=60))
def test_the_kernel_agrees_with_numpy_on_any_text(text):
    assert cells(text, compiled=True) == cells(text, compiled=False)


def test_a_large_long_table_matches_pandas():
    random = np.random.default_rng(0)
    rows = pd.MultiIndex.from_product([pd.bdate_range("2000", periods=3000), list("ABCDEFGHIJ")])
    prices = pd.Series(random.uniform(50, 60, len(rows)), rows.rename(["date", "market"]), name="p")
    file = prices.to_frame().assign(note="x" * 40).sample(frac=1, random_state=0).to_csv().encode()
    assert len(file) > splitting.WORTH_COMPILING
    found = pd.DataFrame({name: one.series for name, one in data.read_all(file).series.items()})
    np.testing.assert_array_equal(found, prices.unstack())
