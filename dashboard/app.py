"""Navigation. Start it with `commodity-risk` or `streamlit run dashboard/app.py`."""

import sys
from pathlib import Path

import streamlit as st

# Streamlit puts only this folder on the path, and a checkout need not be installed.
if (root := str(Path(__file__).resolve().parents[1])) not in sys.path:
    sys.path.insert(0, root)

from dashboard.analyses.catalog import MODELS
from dashboard.screen.notices import finish_run
from dashboard.screen.page import page_of
from dashboard.screen.session import tidy
from dashboard.screen.text import explained
from dashboard.screen.uploads import read_arrivals
from dashboard.server.warming import page_running
from dashboard.views import budget, curve, data, report, watchlist

# Drawn here, since a Material icon would be fetched from Google.
_ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32">'
    '<rect width="32" height="32" rx="6" fill="#1f7fc2"/>'
    '<path d="M5 23l7-9 6 5 9-11" fill="none" stroke="#fff" stroke-width="3.5"/></svg>'
)
VIEWS = {view.MODEL.command: view.show for view in (watchlist, budget, curve)}

home, *models = (page_of(model, VIEWS.get(model.command)) for model in MODELS.values())
page = st.navigation([home, data.page(), *models, report.page()], position="top")
st.set_page_config(
    f"{page.title} · Commodity Risk",
    _ICON,
    layout="wide",
    initial_sidebar_state=255,
)
with page_running():
    with st.container(gap=None), explained():
        read_arrivals()
    page.run()
finish_run()
tidy()
