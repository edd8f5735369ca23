"""The price alert in another page's answer."""

from dashboard.analyses.price_outlook.files import file_outlook
from dashboard.analyses.price_outlook.words import LIT, abnormal_move, month
from dashboard.workspace.model import Values
from engine.compute import Compute


def price_alert(values: Values, compute: Compute) -> tuple[str | None, str]:
    """The series' alert and a sentence on it, if its last month is lit for a rise or a fall."""
    dataset = values["series"]
    alerts = file_outlook(dataset, values["datasets"], compute).alerts
    for _, last in alerts[alerts["series"] == dataset.name].tail(1).iterrows():
        for prefix in ("", "opposite_"):
            if (alert := last[f"{prefix}alert"]) in LIT:
                when, move = month(last["date"]), abnormal_move(last, prefix)
                return alert, f"Its price is on {alert}: in {when} it was {move}."
    return None, ""
