"""The dashboard's entry point: navigation, and the shell around every page."""

import streamlit as st

from macsim.paths import ROOT
from macsim.ui import shell

PAGES = ("overview", "policy", "sensitivity", "compare", "data", "method")

st.set_page_config("macsim", layout="wide", page_icon="⛺")
page = st.navigation(
    [st.Page(ROOT / "pages" / f"{name}.py", title=name.capitalize()) for name in PAGES],
    position="top",
)
shell.draw()
page.run()
