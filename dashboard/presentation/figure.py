"""A Plotly figure as plain data, changed by methods that bear Plotly's names.

Plotly's own classes check and copy each value at each step, which takes longer than most pages'
models. The tests put every chart through those checks instead.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Self

Trace = dict[str, Any]

_WHOLE_NAMES = {"plot_bgcolor", "error_y"}


def updated(spec: Mapping[str, Any], **changes: Any) -> dict[str, Any]:
    """A copy with the changes merged in. As in Plotly, `marker_size` is the `marker`'s `size`."""
    merged = dict(spec)
    for name, value in changes.items():
        if "_" in name and name not in _WHOLE_NAMES:
            name, inner = name.split("_", 1)
            value = {inner: value}
        if value is None:
            merged.pop(name, None)
        else:
            merged[name] = (
                updated(merged.get(name, {}), **value) if isinstance(value, dict) else value
            )
    return merged


@dataclass(eq=False)
class Figure:
    """Panels are counted from 1, from the top or from the left."""

    layout: dict[str, Any]
    data: list[Trace] = field(default_factory=list)

    def add_trace(self, trace: Trace, panel: int | None = None) -> Self:
        return self.add_traces([trace], panel)

    def add_traces(self, traces: Iterable[Trace], panel: int | None = None) -> Self:
        axes = {f"{xy}axis": _numbered(xy, panel) for xy in "xy"} if panel else {}
        self.data += [trace | axes for trace in traces]
        return self

    def add_hline(self, y: float, line: dict[str, Any], panel: int = 1) -> Self:
        across = {"xref": f"{_numbered('x', panel)} domain", "x0": 0, "x1": 1}
        return self._add_line(line, yref=_numbered("y", panel), y0=y, y1=y, **across)

    def add_vline(self, x: float, line: dict[str, Any]) -> Self:
        return self._add_line(line, xref="x", x0=x, x1=x, yref="y domain", y0=0, y1=1)

    def update_layout(self, **changes: Any) -> Self:
        self.layout = updated(self.layout, **changes)
        return self

    def update_traces(self, selector: Trace | None = None, **changes: Any) -> Self:
        """Changes the traces that match every entry of `selector`, or all of them."""
        wanted = (selector or {}).items()
        self.data = [
            updated(trace, **changes) if wanted <= trace.items() else trace for trace in self.data
        ]
        return self

    def update_xaxes(self, panel: int | None = None, **changes: Any) -> Self:
        return self._update_axes("xaxis", panel, changes)

    def update_yaxes(self, panel: int | None = None, **changes: Any) -> Self:
        return self._update_axes("yaxis", panel, changes)

    def stack(self, panels: int, gap: float) -> Self:
        """Panels one above another, which share the dates under the lowest."""
        for panel, span in enumerate(reversed(_spans(panels, gap)), start=1):
            shared = {"matches": _numbered("x", panels), "showticklabels": False}
            self._place(panel, {"domain": [0, 1], **(shared if panel < panels else {})}, "x", "y")
            self._place(panel, {"domain": span}, "y", "x")
        return self

    def side_by_side(self, panels: int, gap: float) -> Self:
        """Panels that share the vertical axis of the first."""
        for panel, span in enumerate(_spans(panels, gap), start=1):
            shared = {"matches": "y", "showticklabels": False}
            self._place(panel, {"domain": span}, "x", "y")
            self._place(panel, {"domain": [0, 1], **(shared if panel > 1 else {})}, "y", "x")
        return self

    def _place(self, panel: int, axis: dict[str, Any], own: str, other: str) -> None:
        self._update_axes(f"{own}axis", panel, axis | {"anchor": _numbered(other, panel)})

    def _add_line(self, line: dict[str, Any], **ends: Any) -> Self:
        shapes = [*self.layout.get("shapes", ()), {"type": "line", "line": line, **ends}]
        return self.update_layout(shapes=shapes)

    def _update_axes(self, kind: str, panel: int | None, changes: dict[str, Any]) -> Self:
        every = [name for name in self.layout if name.startswith(kind)]
        names = [_numbered(kind, panel)] if panel else every
        return self.update_layout(**dict.fromkeys(names, changes))


def _numbered(name: str, panel: int) -> str:
    return name if panel == 1 else f"{name}{panel}"


def _spans(panels: int, gap: float) -> list[list[float]]:
    size = (1 - gap * (panels - 1)) / panels
    return [[i * (size + gap), min(i * (size + gap) + size, 1)] for i in range(panels)]
