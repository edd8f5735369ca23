"""Last readings that the prices cannot bear: a calm that was filled in, or a slip's alert."""

from collections.abc import Mapping

import pandas as pd

from engine.notes import Note, as_note

# By a caution's kind: whether it is a lit reading that it undoes, or a calm one, and the reason.
_UNDONE = {
    "imputed": (False, "Its last price is imputed, so it cannot be called normal."),
    "late slip": (
        True,
        "Its latest prices look like a slipped decimal point, and set off no alert.",
    ),
}
_READINGS = ["alert", "opposite_alert"]


def without_unsound(
    alerts: pd.DataFrame, cautions: Mapping[str, tuple[str, ...]]
) -> tuple[pd.DataFrame, dict[str, str]]:
    """The `alerts` with those readings missing, and the reason for each by its series."""
    doubted = [
        (name, kind)
        for name, told in cautions.items()
        for caution in told
        if (kind := as_note(caution).kind) in _UNDONE
    ]
    if not doubted:
        return alerts, {}
    last = alerts.drop_duplicates("series", keep="last").dropna(subset="alert")
    rows = dict(zip(last["series"], last.index, strict=True))
    is_lit = last[_READINGS].isin(("watch", "alert")).any(axis=1)
    reasons: dict[str, str] = {
        name: Note(_UNDONE[kind][1], kind)
        for name, kind in doubted
        if name in rows and is_lit[rows[name]] == _UNDONE[kind][0]
    }
    is_unsound = alerts.index.isin([rows[name] for name in reasons])
    return alerts.assign(**{name: alerts[name].mask(is_unsound) for name in _READINGS}), reasons
