"""A page's analysis without a browser, and what must hold for every one."""

import json
import re

import plotly.graph_objects as go
import plotly.io as pio

from dashboard.export.figures import drawable
from dashboard.export.tables import table_csv, workbook
from dashboard.presentation.blocks import Chart, Table, slug
from dashboard.server.cache import Cache, cached
from dashboard.workspace.request import prepare
from dashboard.workspace.state import Workspace

compute = cached(Cache(megabytes=300))

_METHOD_NAMES = re.compile("CVaR|HAR|STM|GARCH|Schwartz|Hill|Kalman|p-value")
_NOT_FOR_READERS = re.compile(r"\b(nan|NaN|NaT|inf|[a-z]+_[a-z_]+|\d+(\.\d+)?e-\d+)\b|<NA>")


def csv_of(prices):
    return prices.rename("price").to_csv(index_label="date").encode()


def analysis_of(model, files=None, **stored):
    """On the samples, or on `files`: bytes by file name."""
    workspace = Workspace.with_samples()
    for name, content in (files or {}).items():
        workspace.add(name, content)
    return prepare(model, stored, workspace, compute).analyse(compute)


def all_blocks(analysis):
    return [*analysis.main, *(block for section in analysis.sections for block in section.build())]


def plotly_figure(chart):
    """Plotly's own class refuses any name or value that it does not know."""
    return go.Figure(chart.figure.data, chart.figure.layout)


def assert_short(answer):
    """At most two sentences and 50 words, with no method's name."""
    assert len(answer.split()) <= 50, answer
    assert len(re.findall(r"[.?!](?= |$)", answer)) <= 2, answer
    assert not _METHOD_NAMES.search(answer), answer


def assert_presentable(analysis):
    """The answer is short, every tab builds and exports, and no text is in a programmer's words."""
    assert_short(analysis.answer)
    blocks = all_blocks(analysis)
    texts = [analysis.full_answer(), *analysis.notes]
    texts += [f"{metric.label} {metric.text} {metric.detail}" for metric in analysis.metrics]
    assert not [each.title for each in blocks if "Dataset(" in getattr(each, "about", "")]
    for block in blocks:
        if isinstance(block, Chart):
            plotly_figure(block)
            traces = json.loads(pio.to_json(drawable(block), validate=False))["data"]
            assert traces, block.title
            texts += [block.title, block.caption, *(trace.get("name", "") for trace in traces)]
        elif isinstance(block, Table):
            assert table_csv(block)
            assert workbook([block])
            assert set(block.formats) <= set(block.frame.columns), block.title
            texts += [block.title, block.caption, *block.frame.columns]
            texts += [cell for row in block.text_rows() for cell in row]
        else:
            texts.append(block.text)
    assert [text for text in texts if _NOT_FOR_READERS.search(text) or text == "None"] == []
    keys = [(type(b), slug(b.title)) for b in blocks if isinstance(b, Chart | Table)]
    assert len(keys) == len(set(keys))
