"""Files that take a while to make: one click shows the progress, and then saves the file."""

from collections.abc import Callable, Hashable
from pathlib import Path
from typing import NamedTuple
from uuid import uuid4

import streamlit as st

from macsim.errors import InputError
from macsim.language import joined, marktr, tr
from macsim.runs.queue import Priority
from macsim.ui import widgets
from macsim.ui.work import results

_KEY, _SAVING = "export", "unseen-export"
_MAKING = {
    "briefing.html": marktr("Making the briefing…"),
    "workbook.xlsx": marktr("Making the workbook…"),
}
_click = st.components.v2.component(
    "save_export", js=Path(__file__).with_suffix(".js").read_text("utf-8")
)


class Export(NamedTuple):
    """`build(*inputs, control)` gives the file. `ticket` tells one click from the next."""

    file_name: str
    build: Callable[..., bytes]
    inputs: tuple[Hashable, ...]
    ticket: str


def button(label: str, file_name: str, build: Callable[..., bytes], *inputs: Hashable) -> None:
    if st.button(label, icon=":material/download:"):
        st.session_state[_KEY] = Export(file_name, build, inputs, uuid4().hex)


def deliver() -> None:
    """Call it on every page, outside the popover, which may close before the file is made."""
    if not (export := st.session_state.get(_KEY)):
        return
    label = _MAKING[export.file_name]
    claim = results.ask(_KEY, label, Priority.STUDY, export.build, *export.inputs)
    if not results.is_ready(_KEY, waiting=False):
        return
    try:
        file = claim.outcome.result()
    except InputError as problem:
        del st.session_state[_KEY]
        widgets.error(joined(tr("{file} was not made.", file=export.file_name), str(problem)))
        return
    with st.container(key=_SAVING):
        widgets.download(tr("Save"), export.file_name, lambda: file)
        _click(key="export-click", data={"ticket": export.ticket, "within": f".st-key-{_SAVING}"})
