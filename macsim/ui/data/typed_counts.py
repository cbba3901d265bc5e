"""Recent arrivals, typed into boxes. They are then read as a file would be."""

import csv
import datetime as dt
import io

import pandas as pd
import streamlit as st

from macsim.ui import widgets

NAME = "typed counts"
_BOXES, _ACROSS = 12, 6


def _steps(by_month: bool, today: dt.date) -> dict[str, str]:
    """Whole months or weeks before today, latest first: each one's label, and its date."""
    if by_month:
        months = pd.period_range(end=pd.Period(today, "M") - 1, periods=_BOXES)[::-1]
        return {month.strftime("%b %Y"): str(month) for month in months}
    firsts = (today - dt.timedelta(weeks=back) for back in range(1, _BOXES + 1))
    return {f"From {first.day} {first:%b}": str(first) for first in firsts}


def ask(today: dt.date) -> bytes | None:
    """Draw the boxes. Returns a CSV file of them when the user is done."""
    by_month = widgets.views(("By month", "By week"), "typed-step") == "By month"
    widgets.note(
        "Arrivals at all your sites together, latest first. Give at least three months or nine "
        "weeks, and a year if you can."
    )
    rows = []
    for index, (label, date) in enumerate(_steps(by_month, today).items()):
        if not index % _ACROSS:
            columns = st.columns(_ACROSS, gap="xsmall", width=660)
        box = columns[index % _ACROSS]
        if typed := box.text_input(label, key=f"typed-{date}", persist_state="session").strip():
            rows.append((date, typed))
    if not st.button("Use these counts", type="primary"):
        return None
    if not rows:
        widgets.error("The boxes are empty. Type the latest counts first.")
        return None
    file = io.StringIO()
    csv.writer(file, delimiter="\t").writerows([("date", "arrivals"), *sorted(rows)])
    return file.getvalue().encode()
