"""The Early warning page."""

from dashboard.options.cvar import MODEL
from dashboard.screen.page import show_page

show_page(MODEL)
