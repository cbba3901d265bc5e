"""The things that pages draw. All text given to them is shown as typed."""

import hashlib
from collections.abc import Callable, Sequence
from functools import partial

import pandas as pd
import streamlit as st

from macsim.language import tr
from macsim.reports.exports.files import csv_bytes
from macsim.reports.kit import markup, style
from macsim.reports.kit.glossary import glosses
from macsim.reports.kit.safe_text import for_markdown
from macsim.reports.kit.style import Chart
from macsim.ui import state

_MEDIA = {
    "csv": "text/csv",
    "json": "application/json",
    "toml": "application/toml",
    "html": "text/html",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def lead(text: str, small_print: str = "") -> None:
    """The page's answer in one sentence, with any term of art in it explained."""
    gloss = f"{glosses(text, state.current().scenario.weeks_per_period)} {small_print}".strip()
    st.html(markup.paragraph(text, "lead") + (markup.paragraph(gloss, "note") if gloss else ""))


def say(text: str | None) -> None:
    if text:
        st.html(markup.paragraph(text))


def note(text: str | None) -> None:
    if text:
        st.html(markup.paragraph(text, "note"))


def heading(title: str, small_print: str = "") -> None:
    st.html(markup.heading(title, small_print))


def table(header: Sequence[str], rows: Sequence[Sequence[str]], kind: str = "numbers") -> None:
    st.html(markup.table(header, rows, kind))


def error(problem: object) -> None:
    st.error(for_markdown(str(problem)), icon=":material/error:")


def warning(text: str) -> None:
    st.warning(for_markdown(text), icon=":material/warning:")


def key_for(kind: str, text: str) -> str:
    """The key of a widget that belongs to a user's text, which could spell any other key."""
    return f"{kind}-{hashlib.sha256(text.encode()).hexdigest()[:16]}"


def views(names: Sequence[str], key: str) -> str:
    """A row of views, of which the page computes only one. `names` are marked, not translated."""
    if asked := st.session_state.pop(f"{key}-asked", None):
        st.session_state[key] = asked
    chosen = st.segmented_control(
        tr("View"),
        names,
        format_func=tr,
        default=None if asked else names[0],
        required=True,
        key=key,
        label_visibility="collapsed",
        persist_state="session",
        wrap=True,
    )
    return chosen or names[0]


def ask_for_view(key: str, name: str) -> None:
    """So that a row of `views` on another page opens on this one."""
    st.session_state[f"{key}-asked"] = name


def download(
    label: str, file_name: str, build: Callable[[], bytes | str], *, quiet: bool = False
) -> None:
    """`build` runs on a click, on another thread: it can't use Streamlit or the session.

    That thread is in English, as files for analysts are. For any other, see `choice.using`.
    """
    st.download_button(
        label,
        build,
        file_name,
        _MEDIA[file_name.rpartition(".")[2]],
        key=f"download-{file_name}",
        on_click="ignore",
        type="tertiary" if quiet else "secondary",
        icon=":material/download:",
    )


def download_data(name: str, data: pd.DataFrame) -> None:
    download(tr("Figures (CSV)"), f"{name}.csv", partial(csv_bytes, data), quiet=True)


def titled_data(title: str, small_print: str, name: str, data: pd.DataFrame) -> None:
    """A heading, with a button beside it that downloads the data shown below."""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        heading(title, small_print)
        download_data(name, data)


def plot(drawn: Chart) -> None:
    st.plotly_chart(
        drawn.figure,
        key=f"chart-{drawn.name}",
        config=style.config(),
        alt=f"{drawn.title}. {drawn.note}",
    )


def small_print(drawn: Chart) -> None:
    """How to read a chart, and its data."""
    with st.container(horizontal=True, key=f"small-print-{drawn.name}"):
        note(drawn.note)
        download_data(drawn.name, drawn.data)


def chart(drawn: Chart) -> None:
    with st.container(gap="xxsmall"):
        heading(drawn.title)
        plot(drawn)
        small_print(drawn)
