import time
from itertools import count, islice

import pytest

from engine.threads import on_every_core


@pytest.mark.parametrize("size", [0, 1, 2, 25])
def test_results_keep_their_order_when_early_steps_are_slow(size):
    def step(item):
        time.sleep(0.01 * (item % 2 == 0))
        return item**2

    assert list(on_every_core(step, range(size))) == [item**2 for item in range(size)]


def test_it_reads_only_a_few_items_ahead():
    items = count()
    assert list(islice(on_every_core(str, items), 3)) == ["0", "1", "2"]
    assert next(items) <= 12


def test_a_steps_error_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        list(on_every_core(lambda item: 1 / item, [2, 1, 0, 3]))
