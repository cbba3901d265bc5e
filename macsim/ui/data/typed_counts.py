"""Recent arrivals, typed into boxes. They are then read as a file would be."""

import csv
import datetime as dt
import io
from pathlib import Path

import pandas as pd
import streamlit as st

from macsim.ui import widgets

NAME = "typed counts"
_BOXES, _ACROSS = 12, 6
_KEY, _EDITED = "kept-counts", "edited-counts"
_keeper = st.components.v2.component(
    "typed_counts", js=Path(__file__).with_suffix(".js").read_text("utf-8")
)


def _box_key(date: str) -> str:
    return f"typed-count-{date}"


def _edited() -> dict[str, str]:
    """What this session typed, by date. A box that was emptied holds ""."""
    edited: dict[str, str] = st.session_state.setdefault(_EDITED, {})
    return edited


def _note_edit(date: str) -> None:
    _edited()[date] = st.session_state[_box_key(date)].strip()


def _recall() -> None:
    kept = st.session_state[_KEY].get("kept")
    for date, text in kept.items() if isinstance(kept, dict) else ():
        if date not in _edited():
            st.session_state[_box_key(date)] = str(text)


def _is_recalled() -> bool:
    return bool(st.session_state.get(_KEY, {}).get("kept"))


def keep_in_browser() -> None:
    """So that the boxes outlive a reload. Call it outside the popover, which may be closed."""
    data = {"recalled": _is_recalled(), "edited": _edited()}
    with st.container(key="unseen-counts"):
        _keeper(key=_KEY, data=data, on_kept_change=_recall)


def _steps(by_month: bool, today: dt.date) -> dict[str, str]:
    """Whole months or weeks before today, latest first: each one's label, and its date."""
    if by_month:
        months = pd.period_range(end=pd.Period(today, "M") - 1, periods=_BOXES)[::-1]
        return {month.strftime("%b %Y"): str(month) for month in months}
    firsts = (today - dt.timedelta(weeks=back) for back in range(1, _BOXES + 1))
    return {f"From {first.day} {first:%b}": str(first) for first in firsts}


def _as_file(by_month: bool, today: dt.date) -> bytes | None:
    """The filled boxes as a CSV file, if there are any."""
    dates = sorted(_steps(by_month, today).values())
    rows = [(x, text) for x in dates if (text := st.session_state.get(_box_key(x), "").strip())]
    file = io.StringIO()
    csv.writer(file, delimiter="\t").writerows([("date", "arrivals"), *rows])
    return file.getvalue().encode() if rows else None


def recalled(today: dt.date) -> bytes | None:
    """What the browser kept of the months, or else the weeks, before today."""
    return (_as_file(True, today) or _as_file(False, today)) if _is_recalled() else None


def ask(today: dt.date) -> bytes | None:
    """Draw the boxes. Returns a CSV file of them when the user is done."""
    by_month = widgets.views(("By month", "By week"), "typed-step") == "By month"
    widgets.note(
        "Arrivals at all your sites together, latest first. Give at least three months or nine "
        "weeks, and a year if you can. This browser keeps them for next time."
    )
    for index, (label, date) in enumerate(_steps(by_month, today).items()):
        if not index % _ACROSS:
            columns = st.columns(_ACROSS, gap="xsmall", width=660)
        columns[index % _ACROSS].text_input(
            label, key=_box_key(date), on_change=_note_edit, args=(date,), persist_state="session"
        )
    if not st.button("Use these counts", type="primary"):
        return None
    if not (file := _as_file(by_month, today)):
        widgets.error("The boxes are empty. Type the latest counts first.")
    return file
