"""The Volatility outlook page."""

from dashboard.options.har import MODEL
from dashboard.screen.page import show_page

show_page(MODEL)
