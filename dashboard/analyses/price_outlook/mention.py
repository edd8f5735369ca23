"""The price alert in another page's answer."""

from dashboard.analyses.contract import Loaded, Values
from dashboard.analyses.price_outlook.words import LIT, abnormal_move
from dashboard.analyses.whole_file import file_outlook
from dashboard.presentation.formats import month
from engine.compute import Compute
from engine.data.text.kinds import NOT_PRICES

_MOVES = {"upper": ("", "rise"), "lower": ("opposite_", "fall")}


def price_alert(values: Values, loaded: Loaded, compute: Compute) -> tuple[str | None, str]:
    """The alert in the watched tail, and a sentence if the last month is lit in either."""
    dataset, watched = values["series"], values["tail"]
    panel = file_outlook(dataset, loaded.datasets, compute)
    if dataset.kind in NOT_PRICES or dataset.name in panel.reasons:
        return None, ""
    alerts = panel.alerts
    for _, last in alerts[alerts["series"] == dataset.name].tail(1).iterrows():
        for tail in sorted(_MOVES, key=lambda tail: tail != watched):
            prefix, way = _MOVES[tail]
            if (alert := last[f"{prefix}alert"]) in LIT:
                told = f"in {month(last['date'])} it was {abnormal_move(last, prefix)}."
                if tail == watched:
                    return alert, f"{dataset.name} is on {alert} for a price {way}: {told}"
                return None, f"{dataset.name} shows an abnormal {way}: {told}"
    return None, ""
