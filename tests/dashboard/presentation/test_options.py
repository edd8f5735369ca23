import json

import pytest

from dashboard.analyses.catalog import PAGES
from dashboard.presentation.options import Amounts, Choice, Day, Days, Flag, Number, Numbers
from dashboard.series import file_options
from engine.errors import InputError

ABOUT = ("name", "Label", "Help")
LEVEL = Number(*ABOUT, 0.95, low=0.9, high=0.999, step=0.005, percent=True)
WINDOW = Number(*ABOUT, low=60, high=500)
METHOD = Choice(*ABOUT, choices={None: "Automatic", "two_step": "Two-step"})
HORIZONS = Numbers(*ABOUT, (1,), low=1, high=252, offered=(1, 5))


@pytest.mark.parametrize(
    ("option", "text", "value"),
    [
        (LEVEL, "97.5%", 0.975),
        (LEVEL, "0.99", 0.99),
        (WINDOW, "auto", None),
        (METHOD, "two-step", "two_step"),
        (HORIZONS, "22, 5,5", (5, 22)),
        (Flag(*ABOUT, False), "True", True),
        (Day(*ABOUT), "2008-10", "2008-10-01"),
        (Days(*ABOUT, ()), "2008-10; 1973-9-15", ("2008-10-01", "1973-09-15")),
        (Amounts(*ABOUT), "2025-03=10, 2025-06=-2.5", {"2025-03": 10, "2025-06": -2.5}),
    ],
)
def test_a_typed_value_survives_spelling_and_json(option, text, value):
    assert option.parse(text) == value
    assert option.parse(option.spell(value)) == value
    assert option.check(json.loads(json.dumps(value))) == value


@pytest.mark.parametrize(
    ("option", "value"),
    [
        (LEVEL, 95),
        (LEVEL, None),
        (LEVEL, float("nan")),
        (WINDOW, 100.5),
        (WINDOW, 10**400),
        (WINDOW, True),
        (METHOD, ["two_step"]),
        (HORIZONS, []),
        (Flag(*ABOUT, False), 1),
        (Day(*ABOUT), "2008-13"),
        (Days(*ABOUT, ()), "2008-10"),
        (Amounts(*ABOUT), {"2025-03": "ten"}),
    ],
)
def test_a_bad_value_is_refused_by_name(option, value):
    with pytest.raises(InputError, match="“Label” cannot be"):
        option.check(value)


def test_every_default_is_a_value_that_its_option_takes():
    for option in [
        *file_options.OPTIONS,
        *(each for page in PAGES.values() for each in page.options),
    ]:
        assert option.check(option.default) == option.default, option.name
        assert option.help, option.name
