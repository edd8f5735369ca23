"""The home page."""

from dashboard.options.watchlist import MODEL
from dashboard.screen.page import show_page

show_page(MODEL)
