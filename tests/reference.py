"""The reference files beside the project, read in place."""

import os

import pytest

from testbed.shared import SHARED, dated_frame


def unavailable(reason):
    """Skip on a developer's machine. In CI everything must run."""
    if os.environ.get("CI") == "true":
        pytest.fail(reason)
    pytest.skip(reason)


def shared_path(name, folder="data"):
    path = SHARED / folder / name
    if not path.exists():
        unavailable(f"The reference file ../shared/{folder}/{name} is missing")
    return path


def shared_frame(name):
    return dated_frame(shared_path(name))
