"""The pages that analyse data, in the order that they are shown."""

from importlib import import_module
from importlib.util import find_spec

from dashboard.options.kinds import Model
from dashboard.options.report import report_page

_NAMES = ("watchlist", "cvar", "garch_trend", "har", "structural", "curve")

MODELS: dict[str, Model] = {
    model.command: model
    for model in (
        import_module(f"dashboard.options.{name}").MODEL
        for name in _NAMES
        if find_spec(f"dashboard.options.{name}") and find_spec(f"dashboard.views.{name}")
    )
}
REPORT = report_page(MODELS.values())
PAGES = MODELS | {REPORT.command: REPORT}
