"""The progress bar for work that outlasts a page's script."""

from collections.abc import Sequence
from concurrent.futures import FIRST_COMPLETED, wait
from itertools import count

import streamlit as st

from macsim.engine.clock import is_compiling
from macsim.language import joined, marktr, tr
from macsim.reports.kit import markup
from macsim.ui.work import claims

# The browser asks this often, and each time the fragment listens for nearly as long, so that a
# result is drawn when it comes. More redraws would starve a page that is still loading.
_EVERY_SECONDS, _LISTENING_SECONDS = 0.5, 0.45
_FIRST_START = marktr("Preparing the solver, on the first start only…")


def out_of_date(label: str) -> str:
    return markup.paragraph(joined(tr("Out of date."), tr(label)), "out-of-date")


def watch(awaited: Sequence[claims.Asked], *, is_out_of_date: bool) -> None:
    """Show the most urgent job's progress, and run the page again when any of them ends."""
    first = min(awaited, key=lambda asked: asked.priority)
    outcomes, owner, visits = [asked.claim.outcome for asked in awaited], claims.own(), count()
    has_compiled = False

    @st.fragment(run_every=_EVERY_SECONDS)
    def bar() -> None:
        nonlocal has_compiled
        # The first visit is part of the page's script, which must end.
        if next(visits):
            ended, _ = wait(outcomes, _LISTENING_SECONDS, FIRST_COMPLETED)
            # A tab that has reconnected has lost its claims.
            if ended or claims.own() is not owner:
                st.rerun()
        if is_out_of_date:
            st.html(out_of_date(first.label))
        has_compiled |= is_compiling()
        label = _FIRST_START if has_compiled else "" if is_out_of_date else first.label
        st.progress(min(first.claim.share, 1.0), tr(label))

    bar()
