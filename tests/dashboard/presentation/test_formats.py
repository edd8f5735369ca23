import pytest

from dashboard.presentation.formats import rounded


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (37_103_262.6, "37.1 million"),
        (999_700, "1.00 million"),
        (2_276, "2,280"),
        (-14.66, "−14.7"),
        (0.012345, "0.0123"),
        (0, "0"),
        (float("nan"), "–"),
    ],
)
def test_a_forecast_has_three_significant_digits(value, text):
    assert rounded(value) == text
