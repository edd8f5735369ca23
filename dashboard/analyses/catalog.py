"""The pages that have settings, in the order that they are shown."""

from dashboard.analyses.curve import page as curve
from dashboard.analyses.cvar import page as cvar
from dashboard.analyses.garch_trend import page as garch_trend
from dashboard.analyses.har import page as har
from dashboard.analyses.price_outlook import page as price_outlook
from dashboard.analyses.report.page import report_page
from dashboard.analyses.structural import page as structural
from dashboard.analyses.watchlist import page as watchlist

MODELS = {
    each.MODEL.command: each.MODEL
    for each in (watchlist, price_outlook, cvar, garch_trend, har, structural, curve)
}
REPORT = report_page(MODELS.values())
PAGES = MODELS | {REPORT.command: REPORT}
