import csv
import io

import numpy as np
import pandas as pd
from hypothesis import given
from hypothesis import strategies as st

from engine import data
from engine.data.cells import splitting


def cells(text):
    grid = splitting.split(text.encode(), ",")
    return [grid.row(i)[:width] for i, width in enumerate(grid.widths)]


CELL = st.sampled_from(["", "a", "é1", "1,5", 'say "so"', "two\nlines", "12.5", '5" pipe'])


@given(st.lists(st.lists(CELL, min_size=2, max_size=4), min_size=1, max_size=8))
def test_what_the_csv_module_writes_reads_back(rows):
    file = io.StringIO()
    csv.writer(file, lineterminator="\n").writerows(rows)
    assert cells(file.getvalue()) == rows


def test_a_large_long_table_matches_pandas():
    random = np.random.default_rng(0)
    rows = pd.MultiIndex.from_product([pd.bdate_range("2000", periods=3000), list("ABCDEFGHIJ")])
    prices = pd.Series(random.uniform(50, 60, len(rows)), rows.rename(["date", "market"]), name="p")
    file = prices.to_frame().assign(note="x" * 40).sample(frac=1, random_state=0).to_csv().encode()
    found = pd.DataFrame({name: one.series for name, one in data.read_all(file).series.items()})
    np.testing.assert_array_equal(found, prices.unstack())
