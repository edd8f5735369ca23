"""The pages that have settings, in the order that they are shown."""

from dashboard.analyses.budget import page as budget
from dashboard.analyses.contract import Analyser, Model
from dashboard.analyses.curve import page as curve
from dashboard.analyses.cvar import page as cvar
from dashboard.analyses.drivers import page as drivers
from dashboard.analyses.garch_trend import page as garch_trend
from dashboard.analyses.har import page as har
from dashboard.analyses.price_outlook import page as price_outlook
from dashboard.analyses.report.page import report_page
from dashboard.analyses.structural import page as structural
from dashboard.analyses.watchlist import page as watchlist

MODELS = {
    each.MODEL.command: each.MODEL
    for each in (
        watchlist,
        price_outlook,
        drivers,
        budget,
        cvar,
        garch_trend,
        har,
        structural,
        curve,
    )
}
REPORT = report_page(MODELS.values())
PAGES = MODELS | {REPORT.command: REPORT}


def analyser_of(model: Model) -> Analyser:
    """A page's analysis is imported on first use, since `--help` must not wait for pandas."""
    match model.command:
        case watchlist.MODEL.command:
            from dashboard.analyses.watchlist import analysis as of_watchlist

            return Analyser(of_watchlist.limits, of_watchlist.analyse)
        case price_outlook.MODEL.command:
            from dashboard.analyses.price_outlook import analysis as of_price_outlook

            return Analyser(of_price_outlook.limits, of_price_outlook.analyse)
        case drivers.MODEL.command:
            from dashboard.analyses.drivers import analysis as of_drivers
            from dashboard.analyses.drivers.suggestions import suggest

            return Analyser(of_drivers.limits, of_drivers.analyse, suggest=suggest)
        case budget.MODEL.command:
            from dashboard.analyses.budget import analysis as of_budget

            return Analyser(of_budget.limits, of_budget.analyse, suggest=of_budget.suggest)
        case cvar.MODEL.command:
            from dashboard.analyses.cvar import analysis as of_cvar

            return Analyser(of_cvar.limits, of_cvar.analyse, of_cvar.first_look)
        case garch_trend.MODEL.command:
            from dashboard.analyses.garch_trend import analysis as of_garch_trend

            return Analyser(
                of_garch_trend.limits, of_garch_trend.analyse, of_garch_trend.first_look
            )
        case har.MODEL.command:
            from dashboard.analyses.har import analysis as of_har

            return Analyser(of_har.limits, of_har.analyse)
        case structural.MODEL.command:
            from dashboard.analyses.structural import analysis as of_structural

            return Analyser(of_structural.limits, of_structural.analyse, of_structural.first_look)
        case curve.MODEL.command:
            from dashboard.analyses.curve import analysis as of_curve

            return Analyser(of_curve.limits, of_curve.analyse, of_curve.first_look)
    raise LookupError(f"{model.title} has no analysis")
