"""What a user can do about stored text that can't be read."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from macsim.language import tr
from macsim.ui import widgets
from macsim.ui.storage.store import Slot


def draw(slot: Slot[Any], warning: str, file_name: str, discard: Callable[[], None]) -> None:
    widgets.warning(f"{warning}\n{slot.problem}")
    with st.container(horizontal=True):
        text = partial(slot.text.encode, errors="replace")
        widgets.download(tr("Save the stored text"), file_name, text)
        st.button(tr("Discard the stored text"), f"discard-{file_name}", on_click=discard)
