"""The Decomposition page."""

from dashboard.options.structural import MODEL
from dashboard.screen.page import show_page

show_page(MODEL)
