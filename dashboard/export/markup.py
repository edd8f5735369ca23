"""The HTML of answers and headline figures, the same on the page and in a report."""

from collections.abc import Sequence
from html import escape
from pathlib import Path

from dashboard.presentation.blocks import STATUS_LABELS, Analysis, Metric, Tone

STYLE = Path(__file__).with_name("markup.css").read_text(encoding="utf-8")


def callout(text: str, tone: Tone, answer: bool = False) -> str:
    """Text in a tinted box. An `answer` is set larger."""
    badge = f'<b class="badge">{STATUS_LABELS[tone]}</b> ' if tone in STATUS_LABELS else ""
    classes = f"callout {tone}" + (" answer" if answer else "")
    return f'<div class="{classes}" role="status">{badge}{escape(text)}</div>'


def answer_box(analysis: Analysis, text: str | None = None, large: bool = True) -> str:
    """The answer, or `text` in its place, with the cautions that always stand beside it."""
    cautions = "".join(
        f'<div class="callout warning caution" role="alert"><b>Caution.</b> {escape(each)}</div>'
        for each in analysis.cautions
    )
    return callout(text or analysis.answer, analysis.tone, large) + cautions


def metric_cards(metrics: Sequence[Metric]) -> str:
    cards = "".join(
        f'<div class="metric"><div class="label">{escape(metric.label)}</div>'
        f'<div class="value">{escape(metric.text)}</div>'
        f'<div class="detail">{escape(metric.detail)}</div></div>'
        for metric in metrics
    )
    return f'<div class="metrics">{cards}</div>'
