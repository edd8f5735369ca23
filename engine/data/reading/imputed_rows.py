"""Prices that their publisher filled in. They stay, but cannot show that a market is calm."""

import numpy as np
import pandas as pd

from engine.data.layout.table import Table
from engine.data.reading.forecast_rows import flagged_rows
from engine.data.repairs.faults import iso
from engine.data.text.headers import word_set
from engine.data.text.vocabulary import IMPUTED_WORDS
from engine.notes import Caution, Note
from engine.phrases import count

_IMPUTED_WORDS = word_set(IMPUTED_WORDS)


def imputed_rows(table: Table) -> np.ndarray | None:
    flags = [flagged_rows(table, column, _IMPUTED_WORDS, "i") for column in table.columns]
    flags = [one for one in flags if one.any()]
    return np.any(flags, axis=0) if flags else None


def imputed_notes(times: np.ndarray, imputed: np.ndarray) -> tuple[Note, ...]:
    """`times` are those of a series' prices, and `imputed` those of its flagged rows."""
    is_imputed = pd.Index(times).isin(imputed) if len(imputed) else np.zeros(0, bool)
    if not is_imputed.any():
        return ()
    note = Note(
        f"The file flags {count(int(is_imputed.sum()), 'price')} as imputed.", "imputed prices"
    )
    if not is_imputed[-1]:
        return (note,)
    seen = np.flatnonzero(~is_imputed)
    since = f"Every price after {iso(times[seen[-1]])}" if len(seen) else "Every price"
    text = f"{since} is flagged as imputed, not observed, so a real move would go unseen."
    return note, Caution(text, "imputed")
