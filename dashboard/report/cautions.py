"""A caution for a bulletin's reader, who cannot act on a remedy and may not read English."""

from dashboard.presentation.language import ENGLISH, Language
from engine.notes import as_note


def worded(say: Language, caution: str) -> str:
    """In English its own statement, and in another language what its kind stands for."""
    note = as_note(caution)
    if say is ENGLISH:
        return f"Caution: {note.statement}"
    frozen = say("Caution: the price has stood still, so the source may be out of date.")
    step = say("Caution: the price made a very large step, which may be an error.")
    missing = say("Caution: recent prices are missing.")
    by_kind = {
        "unit change": say(
            "Caution: the unit seems to have changed, which may distort the figures."
        ),
        "large step": step,
        "late slip": step,
        "slipped decimal": step,
        "frozen end": frozen,
        "frozen stretch": frozen,
        "gap": missing,
        "lost rows": missing,
        "stopped": say("Caution: this series has stopped reporting, so this is not about today."),
        "carried forward": say("Caution: the last value rests partly on earlier prices."),
        "few items": say("Caution: the index rests on very few items."),
        "indirect comparison": say(
            "Caution: few of this month's items were priced a year before, so any change on the "
            "year or against five years is indirect."
        ),
        "rebased": say("Caution: the price index seems to change its base."),
    }
    return by_kind.get(note.kind) or say("Caution: these figures may be wrong or out of date.")
