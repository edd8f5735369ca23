import random
import sys

import pytest

from engine.data import InputError, read_prices
from testbed.damaged_files import damaged, ods, outcome, sound_files, xls, xlsx

ROWS = [["date", "price"], ["2024-01-02", 1.5], ["2024-01-03", 2.5], ["2024-01-04", 3.5]]
SOUND = sound_files()


@pytest.mark.parametrize("form", SOUND)
def test_damage_ends_in_a_result_or_a_refusal(form):
    assert outcome(SOUND[form]) == "read"
    outcomes = {outcome(damaged(SOUND[form], random.Random(seed))) for seed in range(8)}
    assert outcomes <= {"read", "refused"}


@pytest.mark.parametrize("write", [xlsx, ods, xls])
def test_a_note_some_way_off_is_passed_over(write):
    assert read_prices(write(ROWS, (5000, 200))).series.tolist() == [1.5, 2.5, 3.5]


@pytest.mark.parametrize("write", [xlsx, ods])
def test_a_far_cell_is_named(write):
    with pytest.raises(InputError, match="Column XFD and row 2,400"):
        read_prices(write(ROWS, (2399, 16383)))


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux limits a process's memory")
def test_an_abort_ends_only_the_workbooks_own_process():
    with pytest.raises(InputError, match="far more memory"):
        read_prices(xls(ROWS, (65535, 255)))
