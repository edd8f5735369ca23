"""Navigation. Start it with `commodity-risk` or `streamlit run dashboard/app.py`."""

import sys
from pathlib import Path

import streamlit as st

# Streamlit puts only this folder on the path, and a checkout need not be installed.
if (root := str(Path(__file__).resolve().parents[1])) not in sys.path:
    sys.path.insert(0, root)

from dashboard.options.catalog import MODELS

home, *models = (
    st.Page(f"views/{model.module}.py", title=model.title, url_path=model.address)
    for model in MODELS.values()
)
others = [
    st.Page(f"views/{n}.py", title=n.title())
    for n in ("data", "report")
    if Path(root, f"dashboard/views/{n}.py").exists()
]
page = st.navigation([home, *models, *others], position="top")
st.set_page_config(f"{page.title} · Commodity Risk", ":material/monitoring:", layout="wide")
page.run()
