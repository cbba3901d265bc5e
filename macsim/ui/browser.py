"""What only the browser can do: know its width, announce a new answer, and hold a chart still."""

from pathlib import Path

import streamlit as st

from macsim.language import tr
from macsim.language.choice import current

_KEY = "browser"
_script = st.components.v2.component(_KEY, js=Path(__file__).with_suffix(".js").read_text("utf-8"))


def is_narrow() -> bool:
    """A wide window never reports, so it never causes a second run."""
    return bool(st.session_state.get(_KEY, {}).get("narrow"))


def attach(cookie: str | None) -> None:
    """`cookie` is one for the browser to keep."""
    data = {
        "narrow": is_narrow(),
        "language": current().code.replace("_", "-"),
        "cookie": cookie,
        "advice": tr("Write {number} with no point, or use fewer decimals.", number="#"),
    }
    with st.container(key="unseen"):
        _script(key=_KEY, data=data, on_narrow_change=lambda: None)
