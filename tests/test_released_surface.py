"""A program written against the release keeps working. Additions are allowed.

The JSON keys are checked in dashboard/commands/test_cli.py, which runs each model on its sample.
"""

import pytest

from dashboard.analyses.catalog import PAGES
from dashboard.views import data
from tests import surface

RELEASED = surface.released()


@pytest.mark.parametrize("package", RELEASED["exported"])
def test_names_keep_their_arguments_in_order_and_new_ones_are_optional(package):
    before, now = RELEASED["exported"][package], surface.exported(package)
    assert surface.lost(before, now) == {}
    for name, arguments in before.items():
        positional = [each for each in arguments if not each.startswith("*")]
        assert now[name][: len(positional)] == positional, name
        assert all("=" in each for each in now[name] if each not in arguments), name


def test_tables_keep_their_columns():
    assert surface.lost(RELEASED["columns"], surface.columns()) == {}


def test_commands_keep_their_flags():
    assert surface.lost(RELEASED["flags"], surface.flags()) == {}


def test_pages_keep_their_addresses():
    now = {command: page.address for command, page in PAGES.items()} | {"data": data.ADDRESS}
    assert RELEASED["addresses"].items() <= now.items()
    assert next(iter(PAGES)) == "watchlist"  # the home page, at /
