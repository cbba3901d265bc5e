"""The columns of an uploaded table of sites, for the user to match or to match again."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import streamlit as st

from macsim.errors import InputError
from macsim.language import joined, retell, tr, trc
from macsim.reading.sites import FIELDS, SitesTable
from macsim.reading.sites.columns import Columns, find_tables
from macsim.reading.sites.upload import sites_in
from macsim.reports.kit.safe_text import for_markdown
from macsim.ui import widgets
from macsim.ui.callbacks import while_drawn
from macsim.ui.changes import refuse
from macsim.ui.data.site_labels import field_label

Take = Callable[[SitesTable], None]

_COLUMNS = "sites-file-columns"
_SHEETS = "sites-file-sheets"
_EXAMPLES = 3


def read(data: bytes, source: str, take: Take) -> None:
    """Hand the sites to `take` at once, unless their columns are in doubt."""
    forget()
    try:
        tables = find_tables(data, source)
    except InputError as problem:
        refuse("sites", problem)
        return
    st.session_state[_SHEETS] = {each.sheet: each for each in tables}
    columns = st.session_state[_COLUMNS] = tables[0]
    if not columns.doubts:
        _use(columns, columns.roles, take)


def draw(take: Take) -> None:
    columns: Columns | None = st.session_state.get(_COLUMNS)
    with st.container():
        if columns is None:
            return
        table = columns.table
        if columns.doubts:
            widgets.warning(
                joined(tr("{file} is not in use yet.", file=table.where), *columns.doubts)
            )
        roles = {"": tr("Not used")} | {key: field_label(key) for key in FIELDS}
        roles["departure_percent"] = tr("Departures (% a period)")
        own = columns.sheet, table.header
        keys = [widgets.key_for("site-column", repr((x, own))) for x in table.header]
        with st.expander(tr("Columns of the file"), expanded=bool(columns.doubts)):
            _choose_sheet(columns)
            with st.container(horizontal=True):
                for name, role, key in zip(table.header, columns.roles, keys, strict=True):
                    with st.container(width=210, gap="xxsmall"):
                        label, at = for_markdown(retell(name)[:80]), list(roles).index(role)
                        st.selectbox(label, list(roles), at, roles.__getitem__, key=key)
                        examples = [text[:20] for text in table.column(name)[:_EXAMPLES] if text]
                        widgets.note(" · ".join(examples))
            with st.container(horizontal=True):
                st.button(
                    tr("Use these columns"),
                    type="primary",
                    on_click=lambda: _use(columns, [st.session_state[x] for x in keys], take),
                )
                st.button(tr("Forget this file"), on_click=forget)


def _choose_sheet(columns: Columns) -> None:
    sheets: dict[str, Columns] = st.session_state.get(_SHEETS, {})
    if len(sheets) < 2:
        return
    names = list(sheets)
    key = widgets.key_for("site-sheet", repr((columns.sheet, names)))

    def turn() -> None:
        chosen = sheets[st.session_state[key]]
        doubts = chosen.doubts or (tr("Check its columns."),)
        st.session_state[_COLUMNS] = replace(chosen, doubts=doubts)

    at = names.index(columns.sheet)
    st.selectbox(
        trc("of a workbook", "Sheet"), names, at, key=key, on_change=while_drawn(turn), width=210
    )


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
    st.session_state.pop(_SHEETS, None)
