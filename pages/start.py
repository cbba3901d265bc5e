"""Start from today: the date, the sites, the arrivals and a name, then the plan."""

import streamlit as st

st.title("Start from today")
st.page_link("pages/data.py", label="Enter today's sites and arrivals on the Data page")
