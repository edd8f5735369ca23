"""The pages that have settings, in the order that they are shown."""

from dashboard.options import curve, cvar, garch_trend, har, structural, watchlist
from dashboard.options.report import report_page

MODELS = {
    each.MODEL.command: each.MODEL
    for each in (watchlist, cvar, garch_trend, har, structural, curve)
}
REPORT = report_page(MODELS.values())
PAGES = MODELS | {REPORT.command: REPORT}
