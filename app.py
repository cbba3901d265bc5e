"""The dashboard's entry point: navigation, and the shell around every page."""

import streamlit as st

from macsim.language import choice, tr, trc
from macsim.paths import ROOT
from macsim.ui import language_switch, shell

PAGES = ROOT / "pages"

with choice.using(language_switch.code()):
    st.set_page_config("macsim", layout="wide", page_icon="⛺")
    overview = st.Page(PAGES / "overview.py", title=tr("Overview"), url_path="home", default=True)
    later = [
        st.Page(PAGES / "policy.py", title=trc("a page", "Policy")),
        st.Page(PAGES / "what_if.py", title=trc("a page", "What if")),
        st.Page(PAGES / "budget.py", title=trc("a page", "Budget")),
        st.Page(PAGES / "sensitivity.py", title=trc("a page", "Sensitivity")),
        st.Page(PAGES / "compare.py", title=trc("a page", "Compare")),
        st.Page(PAGES / "data.py", title=trc("a page", "Data")),
        st.Page(PAGES / "method.py", title=trc("a page", "Method")),
    ]
    # Streamlit serves its default page at the root alone, but people will type /overview.
    alias = st.Page(
        lambda: st.switch_page(overview),
        title=overview.title,
        url_path="overview",
        visibility="hidden",
    )
    start = st.Page(PAGES / "start.py", title=tr("Start from today"), visibility="hidden")
    page = st.navigation([overview, *later, start, alias], position="top")
    st.set_page_config(f"{page.title} · macsim")
    with shell.around(
        None if page is start else start, [overview, *later], with_cautions=page is not overview
    ):
        page.run()
