"""The reference files beside the project, read in place."""

import os
from pathlib import Path

import pandas as pd
import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"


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
    """A reference CSV, indexed by its `date` column where it has one."""
    frame = pd.read_csv(shared_path(name))
    if "date" in frame:
        frame = frame.set_index(pd.to_datetime(frame.pop("date")))
    return frame
