"""How an uploaded history is read: its top rows, its roles and questions, and the result."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

import pandas as pd
import streamlit as st

from macsim.language import joined, retell, tr, trc, trn
from macsim.reading.history.layout import DATE_PARTS, Role, layout_to_toml
from macsim.reading.history.questions import Interview, Question
from macsim.reading.history.reader import Reading
from macsim.reading.sheets.cells import MOST_NAMED
from macsim.reports.exports.files import csv_bytes
from macsim.reports.kit.safe_text import for_markdown
from macsim.reports.past import file_read
from macsim.ui import widgets
from macsim.ui.callbacks import while_drawn

_MOST_COLUMNS = 40
_SHARED_ROLES = ("count", "split", "nothing")


def with_role(roles: Mapping[str, Role], column: str, role: Role) -> list[str]:
    """The answers that give a column this role, and leave the others theirs where they can."""
    ousted = [] if role in _SHARED_ROLES else [role]
    ousted += DATE_PARTS if role == "date" else ["date"] if role in DATE_PARTS else []
    kept = {name: own for name, own in roles.items() if own not in ("nothing", *ousted)}
    return [f"{own}:{name}" for name, own in (kept | {column: role}).items()]


def file_and_roles(
    interview: Interview, key: str, answer: Callable[[list[str]], None] | None
) -> None:
    """Without `answer`, the roles are a saved layout's and can't be changed."""
    if not (frame := interview.frame) or not (table := interview.table):
        return
    area, roles = frame.areas[0], interview.roles
    sheet = next(each for each in interview.sheets if each.name == area.sheet)
    widgets.heading(
        tr("The top of the file"), tr("Sheet “{name}”.", name=sheet.name) if sheet.name else ""
    )
    widgets.table(*file_read.top_of_file(sheet, max(area.header, default=0)), "words compact")
    names = [name for name in table.header if name]
    across = (
        tr("The headers run across, so their rows have roles too.") if frame.across_from else ""
    )
    widgets.note(joined(tr("What each column is for."), across))
    labels = {role: tr(label) for role, label in file_read.ROLES.items()}

    def change(name: str, box: str) -> None:
        if answer:
            answer(with_role(roles, name, st.session_state[box]))

    with st.container(horizontal=True, gap="xsmall"):
        for name in sorted(
            names, key=lambda each: len(names) > _MOST_COLUMNS and each not in roles
        )[:_MOST_COLUMNS]:
            box, role = widgets.key_for(f"role-{key}", f"{name}{roles}"), roles.get(name)
            st.selectbox(
                for_markdown(file_read.column_label(name, area)),
                labels,
                list(labels).index(role) if role else None,
                labels.__getitem__,
                box,
                on_change=while_drawn(change),
                args=(name, box),
                placeholder=tr("Not settled"),
                disabled=not answer,
                width=175,
            )
    if (more := len(names) - _MOST_COLUMNS) > 0:
        widgets.note(
            trn("{count} more column is not shown.", "{count} more columns are not shown.", more)
        )


def ask(
    question: Question, given: Sequence[str], key: str, record: Callable[[list[str]], None]
) -> None:
    def answer() -> None:
        chosen = st.session_state[key]
        record([chosen] if isinstance(chosen, str) else chosen or [])

    label, options = for_markdown(retell(question.message)), list(question.options)
    shown = {option: retell(text) for option, text in question.options.items()}
    given = [each for each in given if each in options]
    if question.several:
        st.multiselect(
            label,
            options,
            given,
            shown.__getitem__,
            key,
            on_change=while_drawn(answer),
            placeholder=trc("an empty list of choices", "Choose"),
            select_all=False,
        )
        return
    with st.container(horizontal=True, wrap=False, border=True):
        st.radio(
            label,
            options,
            options.index(given[0]) if given else None,
            lambda option: for_markdown(shown[option]),
            key,
            on_change=while_drawn(answer),
            horizontal=True,
            width="stretch",
        )
        if len(question.rows) > MOST_NAMED + 1:
            rows = partial(csv_bytes, pd.DataFrame({"row": question.rows}))
            widgets.download(
                tr("Numbers of these rows (CSV)"), f"{question.key}.csv", rows, quiet=True
            )


def account(history: Reading) -> None:
    if history.layout:
        widgets.heading(tr("Where each figure went"))
        widgets.table(*file_read.account(history), "numbers compact")


def result(history: Reading) -> None:
    widgets.chart(file_read.as_read(history))
    widgets.table(*file_read.totals_by_year(history), "numbers compact")
    widgets.note(tr("Check these totals against the publisher's."))
    if history.layout:
        build = partial(layout_to_toml, history.layout)
        widgets.download(tr("Save this layout, for the next file"), "layout.toml", build)
