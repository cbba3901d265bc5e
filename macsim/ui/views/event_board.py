"""The top of the What if page: ready-made shocks, and the events in force."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from macsim.language import joined, tr
from macsim.reports.kit import event_words, markup
from macsim.reports.kit.safe_text import for_markdown
from macsim.scenario.editing import with_episode
from macsim.scenario.schema import Event, Scenario
from macsim.scenario.schema.events import episodes
from macsim.studies.stress import names_in_force, standard_shocks
from macsim.ui import changes, widgets
from macsim.ui.views.event_form import edit_episode

_PLACE = "events"


def draw(scenario: Scenario) -> None:
    in_force = episodes(scenario.events)
    shocks = list(zip(standard_shocks(scenario), map(bool, names_in_force(scenario)), strict=True))
    with st.container(horizontal=True, gap="xsmall"):
        for position, (shock, is_tried) in enumerate(shocks):
            st.button(
                for_markdown(shock.name),
                f"shock-{position}",
                on_click=_put,
                args=(len(in_force), shock.events),
                icon=":material/check:" if is_tried else ":material/add:",
                disabled=not shock.events or is_tried,
            )
        if st.button(tr("Your own event"), icon=":material/add:"):
            edit_episode(scenario, len(in_force))
    with st.container(gap="xxsmall"):
        for shock, is_tried in shocks:
            if shock.obstacle and not is_tried:
                said = tr("“{shock}” can't apply.", shock=shock.name)
                widgets.note(joined(said, shock.obstacle))
        for position, episode in enumerate(in_force):
            _row(scenario, position, episode)
    changes.show_outcome(_PLACE)


def _row(scenario: Scenario, position: int, episode: Sequence[Event]) -> None:
    key = f"event-row-{position}"
    with st.container(horizontal=True, vertical_alignment="center", wrap=False, key=key):
        st.html(markup.labelled(episode[0].name, event_words.in_full(scenario, episode)))
        if st.button(tr("Edit"), f"edit-event-{position}", icon=":material/edit:", type="tertiary"):
            edit_episode(scenario, position)
        st.button(
            tr("Remove"),
            f"remove-event-{position}",
            on_click=_put,
            args=(position, ()),
            icon=":material/close:",
            type="tertiary",
        )


def _put(position: int, events: Sequence[Event]) -> None:
    changes.attempt(_PLACE, partial(with_episode, position=position, events=events))
