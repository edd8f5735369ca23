"""A table's rows as a user has searched and sorted them. Both go over the whole table."""

import pandas as pd

from dashboard.presentation.blocks import ALERT_LABELS, STATUS_LABELS
from dashboard.presentation.formats import is_number, plain

_RANKS = {
    label: rank
    for labels in (STATUS_LABELS, ALERT_LABELS)
    for rank, label in enumerate(labels.values())
}


def found(frame: pd.DataFrame, wanted: str) -> pd.DataFrame:
    """The rows with this text in a word or a date, in any case."""
    if not (wanted := wanted.strip().lower()):
        return frame
    holds = [
        _texts(column).str.contains(wanted, regex=False).to_numpy()
        for _, column in frame.items()
        if column.dtype.kind not in "fiu"
    ]
    return frame[sum(holds) > 0] if holds else frame[:0]


def in_order(frame: pd.DataFrame, header: str, is_rising: bool) -> pd.DataFrame:
    """Numbers go by value, lights and alerts by severity, and blanks last."""
    column = frame[header].reset_index(drop=True)
    keys = {"value": column}
    if column.dtype.kind not in "fiubM":
        values = [each if is_number(each) else _RANKS.get(str(each)) for each in column]
        texts = _texts(column)
        keys = {"value": pd.Series(values, dtype=float), "text": texts.mask(texts == "")}
    order = pd.DataFrame(keys).sort_values(list(keys), ascending=is_rising, kind="stable")
    return frame.iloc[order.index]


def _texts(column: pd.Series) -> pd.Series:
    if column.dtype.kind == "M":
        return column.dt.strftime("%Y-%m-%d").fillna("")
    return column.astype(object).map(plain).astype("str").str.lower().mask(column.isna(), "")
