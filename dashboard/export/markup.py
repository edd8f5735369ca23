"""The HTML of answers and headline figures, the same on the page and in a report."""

from collections.abc import Sequence
from html import escape
from pathlib import Path

from dashboard.presentation.blocks import ALERT_LABELS, STATUS_LABELS, Analysis, Metric, Tone

STYLE = Path(__file__).with_name("markup.css").read_text(encoding="utf-8")
ALERT_TINTS = {"normal": "low", "watch": "moderate", "alert": "high"}
_TINTS = ("plain", "info", "low", "warning", "moderate", "high")


def callout(text: str, tone: Tone, answer: bool = False, alert: str | None = None) -> str:
    """Text in a tinted box, behind a badge for a price `alert` and for a light.

    An `answer` is set larger.
    """
    badges = [(ALERT_TINTS[alert], f"Price {ALERT_LABELS[alert]}")] if alert else []
    if tone in STATUS_LABELS:
        badges.append((tone, f"Volatility {STATUS_LABELS[tone]}"))
    worst = max([tone, *(tint for tint, _ in badges)], key=_TINTS.index)
    marks = "".join(f'<b class="badge {tint}">{label}</b> ' for tint, label in badges)
    classes = f"callout {worst}" + (" answer" if answer else "")
    return f'<div class="{classes}" role="status">{marks}{escape(text)}</div>'


def answer_box(analysis: Analysis, large: bool = True) -> str:
    """The answer, the cautions that always stand beside it, and its details."""
    cautions = "".join(
        f'<div class="callout warning caution" role="alert"><b>Caution.</b> {escape(each)}</div>'
        for each in analysis.cautions
    )
    lines = "".join(f"<li>{escape(each)}</li>" for each in analysis.details if each)
    details = f'<ul class="details">{lines}</ul>' if lines else ""
    alert = None if analysis.tint else analysis.alert
    return (
        callout(analysis.answer, analysis.tint or analysis.tone, large, alert) + cautions + details
    )


def metric_cards(metrics: Sequence[Metric]) -> str:
    cards = "".join(
        f'<div class="metric"><div class="label">{escape(metric.label)}</div>'
        f'<div class="value">{escape(metric.text)}</div>'
        f'<div class="detail">{escape(metric.detail)}</div></div>'
        for metric in metrics
        if metric.shown
    )
    return f'<div class="metrics">{cards}</div>'
