"""The columns of an uploaded table of sites, for the user to match or to match again."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import streamlit as st

from macsim.errors import InputError
from macsim.reading.sites import FIELDS, SitesTable, heading
from macsim.reading.sites.columns import Columns, find_columns
from macsim.reading.sites.upload import sites_in
from macsim.reports.kit.safe_text import for_markdown
from macsim.ui import widgets
from macsim.ui.changes import refuse

Take = Callable[[SitesTable], None]

_COLUMNS = "sites-file-columns"
_ROLES = {"": "Not used"} | {key: heading(key) for key in FIELDS}
_ROLES["departure_percent"] = "Departures (% a period)"
_EXAMPLES = 3


def read(data: bytes, source: str, take: Take) -> None:
    """Hand the sites to `take` at once, unless their columns are in doubt."""
    forget()
    try:
        columns = st.session_state[_COLUMNS] = find_columns(data, source)
    except InputError as problem:
        refuse("sites", problem)
        return
    if not columns.doubts:
        _use(columns, columns.roles, take)


def draw(take: Take) -> None:
    columns: Columns | None = st.session_state.get(_COLUMNS)
    with st.container():
        if columns is None:
            return
        table = columns.table
        if columns.doubts:
            widgets.warning(f"{table.where} is not in use yet. {' '.join(columns.doubts)}")
        keys = [widgets.key_for("site-column", repr((x, table.header))) for x in table.header]
        with st.expander("Columns of the file", expanded=bool(columns.doubts)):
            with st.container(horizontal=True):
                for name, role, key in zip(table.header, columns.roles, keys, strict=True):
                    with st.container(width=210, gap="xxsmall"):
                        label, at = for_markdown(name[:80]), list(_ROLES).index(role)
                        st.selectbox(label, list(_ROLES), at, _ROLES.__getitem__, key=key)
                        examples = [text[:20] for text in table.column(name)[:_EXAMPLES] if text]
                        widgets.note(" · ".join(examples))
            with st.container(horizontal=True):
                st.button(
                    "Use these columns",
                    type="primary",
                    on_click=lambda: _use(columns, [st.session_state[x] for x in keys], take),
                )
                st.button("Forget this file", on_click=forget)


def _use(columns: Columns, roles: Sequence[str], take: Take) -> None:
    try:
        table = sites_in(columns, roles)
    except InputError as problem:
        refuse("sites", problem)
        return
    st.session_state[_COLUMNS] = replace(columns, roles=tuple(roles), doubts=())
    take(table)


def forget() -> None:
    st.session_state.pop(_COLUMNS, None)
