import numpy as np
import pytest

from engine.data.transforms.deflation import real_prices
from engine.errors import InputError
from tests.reference import shared_frame
from tests.simulated import prices_from

INDEX = prices_from(np.full(59, 0.01), "MS")


def test_a_price_that_follows_the_index_is_constant_in_last_date_money():
    nominal = prices_from(np.full(59, 0.01), "ME") * 3
    real, _, _ = real_prices(nominal, INDEX)
    assert real.to_numpy() == pytest.approx(nominal.iloc[-1])


def test_a_missing_month_is_interpolated_and_named():
    cpi = shared_frame("us_cpi.csv")["cpi"]
    cocoa = shared_frame("pink_sheet_2026.csv")["cocoa"]
    real, notes, _ = real_prices(cocoa, cpi)
    october = np.sqrt(cpi["2025-09-01"] * cpi["2025-11-01"])
    assert real["2025-10-01"] == pytest.approx(cocoa["2025-10-01"] * cpi.iloc[-1] / october)
    assert "2025-10" in notes[1]


def test_the_index_is_never_stretched():
    real, notes, _ = real_prices(INDEX, INDEX.iloc[:50])
    assert len(real) == 50
    assert "Left out 10 prices" in notes[-1]
    with pytest.raises(InputError, match="covers only 10 of the 60 prices"):
        real_prices(INDEX, INDEX.iloc[:10])
