"""Each user's language: the address's, or else the one they last chose, or else their browser's."""

from collections.abc import Mapping
from io import BytesIO

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from macsim.language import choice, tr
from macsim.reports.kit import markup
from macsim.ui import state
from macsim.ui.callbacks import while_drawn

_ADDRESS, _SWITCH = "lang", "language-switch"
_CODE, _IS_CHOSEN, _TO_REMEMBER = "language", "language-is-chosen", "language-to-remember"
# A cookie comes with the first request. From localStorage it would come after a page in English.
_COOKIE, _YEAR_SECONDS = "macsim.language", 365 * 24 * 3600


def _of_this_thread() -> str | None:
    """Streamlit runs callbacks and fragments outside the page's script."""
    is_session = get_script_run_ctx(suppress_warning=True) is not None
    return st.session_state.get(_CODE) if is_session else None


choice.otherwise_ask(_of_this_thread)


def code() -> str:
    if _CODE not in st.session_state:
        addressed, remembered = st.query_params.get(_ADDRESS), st.context.cookies.get(_COOKIE)
        chosen = choice.closest(addressed) or choice.closest(remembered)
        st.session_state[_IS_CHOSEN] = chosen is not None
        st.session_state[_CODE] = chosen or choice.closest(st.context.locale) or choice.ENGLISH
    found: str = st.session_state[_CODE]
    return found


def to_remember() -> str | None:
    """A cookie, once the switch is used. A link from somebody else changes nothing for later."""
    chosen = st.session_state.get(_TO_REMEMBER)
    return f"{_COOKIE}={chosen}; path=/; max-age={_YEAR_SECONDS}; samesite=lax" if chosen else None


def _switch() -> None:
    st.session_state[_CODE] = st.session_state[_TO_REMEMBER] = st.session_state[_SWITCH]
    st.session_state[_IS_CHOSEN] = True
    state.session().redraw_inputs()
    _send_choices_again()


def _send_choices_again() -> None:
    """The browser knows a choice by its label, and Streamlit drops one whose label has changed.

    A value that a callback sets is sent under its new label. Buttons and uploads can't be set,
    and setting an empty box would hide what is being typed in a form.
    """
    for key, value in st.session_state.items():
        if not isinstance(value, bool | Mapping | BytesIO | None) and value != "":
            st.session_state[key] = value


def _short_name(language: str) -> str:
    """In that language, so that its speakers can find it: EN, ΕΛ."""
    return (choice.locale_of(language).language_name or language)[:2].upper()


def draw() -> None:
    st.session_state[_SWITCH] = code()
    if st.session_state[_IS_CHOSEN] and st.query_params.get(_ADDRESS) != code():
        st.query_params[_ADDRESS] = code()
    st.segmented_control(
        tr("Language"),
        choice.codes(),
        format_func=_short_name,
        required=True,
        key=_SWITCH,
        on_change=while_drawn(_switch),
        label_visibility="collapsed",
    )
    if code() != choice.ENGLISH:
        caveat = tr("Translated by an AI model, and not checked by a native speaker.")
        st.html(markup.paragraph(caveat, "note caveat"))
