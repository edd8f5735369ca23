"""Navigation. Start it with `commodity-risk` or `streamlit run dashboard/app.py`."""

import sys
from pathlib import Path

import streamlit as st

# Streamlit puts only this folder on the path, and a checkout need not be installed.
if (root := str(Path(__file__).resolve().parents[1])) not in sys.path:
    sys.path.insert(0, root)

from dashboard.options.catalog import MODELS

home, *models = (
    st.Page(
        f"views/{model.module}.py", title=model.title, url_path=model.address, help=model.question
    )
    for model in MODELS.values()
)
data = st.Page("views/data.py", title="Data", help="Add price files, and see how they were read.")
report = st.Page("views/report.py", title="Report", help="Make a report, and save your settings.")
page = st.navigation([home, data, *models, report], position="top")
st.set_page_config(
    f"{page.title} · Commodity Risk",
    ":material/monitoring:",
    layout="wide",
    initial_sidebar_state=255,
)
page.run()
