"""The Volatility trend page."""

from dashboard.options.garch_trend import MODEL
from dashboard.screen.page import show_page

show_page(MODEL)
