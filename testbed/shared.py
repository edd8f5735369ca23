"""The reference files beside the project, which are read in place."""

from pathlib import Path

import pandas as pd

SHARED = Path(__file__).resolve().parents[2] / "shared"


def dated_frame(path: Path) -> pd.DataFrame:
    """A CSV, indexed by its `date` column where it has one."""
    frame = pd.read_csv(path)
    return frame.set_index(pd.to_datetime(frame.pop("date"))) if "date" in frame else frame
