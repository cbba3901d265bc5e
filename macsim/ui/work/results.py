"""Asking for a result from a page's script.

A script waits a moment at most, since Streamlit holds back every fragment until it has ended. What
is not ready by then is watched by a fragment, which runs the page again when it is.
"""

import time
from collections.abc import Callable, Hashable, Iterator
from concurrent.futures import wait
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeVar

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from macsim.errors import InputError
from macsim.language import marktr
from macsim.runs.queue import Claim, Priority
from macsim.runs.run import Run
from macsim.runs.solving import solve
from macsim.scenario.setup import Setup
from macsim.ui import widgets
from macsim.ui.work import claims, progress

Result = TypeVar("Result")

# Most plans take less, and running the page again for them would delay the answer.
_LONGEST_WAIT_SECONDS = 1.0
_GLANCE_SECONDS = 0.05
_RUN = "this-run"


class EndOfPageError(Exception):
    """The rest of the page must wait, for a result or an answer. `st.stop` would lose the bar."""


@dataclass
class _ThisRun:
    notice: DeltaGenerator
    deadline: float
    slots: set[Hashable] = field(default_factory=set)
    awaited: list[claims.Asked] = field(default_factory=list)
    is_out_of_date: bool = False


def _this_run() -> _ThisRun:
    found: _ThisRun = st.session_state[_RUN]
    return found


@contextmanager
def page() -> Iterator[None]:
    """Surrounds all that asks for results. Bad input ends the page with its message."""
    notice = st.container(key="notice").empty()
    run = st.session_state[_RUN] = _ThisRun(notice, time.monotonic() + _LONGEST_WAIT_SECONDS)
    try:
        yield
    except EndOfPageError:
        notice.empty()
        notice = st.empty()  # In place of what is missing.
    except InputError as problem:
        widgets.error(problem)
    claims.own().keep_only(run.slots)
    if run.awaited:
        with notice.container(key="working"):
            progress.watch(run.awaited, is_out_of_date=run.is_out_of_date)
    else:
        notice.empty()


def ask(
    slot: Hashable, label: str, priority: Priority, study: Callable[..., Result], *inputs: Hashable
) -> Claim[Result]:
    """Queue `study(*inputs, control)`, which runs on another thread and so can't use Streamlit.

    That thread is in English, and `label` is marked for translation, but not yet translated.
    The claim lasts until another is made for the slot, or the page runs without asking for it.
    """
    _this_run().slots.add(slot)
    return claims.own().ask(slot, label, (study, *inputs), partial(study, *inputs), priority)


def is_ready(slot: Hashable, *, waiting: bool = True) -> bool:
    """If it isn't, the page runs again once it is."""
    run, asked = _this_run(), claims.own().asked[slot]
    while waiting and time.monotonic() < run.deadline and not asked.claim.outcome.done():
        wait([asked.claim.outcome], _GLANCE_SECONDS)
        _this_run()  # Streamlit stops a superseded script when it next touches the session.
    if not (is_done := asked.claim.outcome.done()):
        run.awaited.append(asked)
    return is_done


def compute(
    label: str,
    study: Callable[..., Result],
    *inputs: Hashable,
    priority: Priority = Priority.STUDY,
) -> Result:
    """A result that the rest of the page can't do without."""
    claim = ask(label, label, priority, study, *inputs)
    if not is_ready(label):
        raise EndOfPageError
    return claim.outcome.result()


def answer(label: str, study: Callable[..., Result], *inputs: Hashable) -> Result:
    """A page's first answer. Until it is ready this gives the last one, marked as out of date.

    So draw from the result alone, never from the scenario in force.
    """
    # Two pages may share a label, but not the kind of result.
    slot, drawn = (label, study), claims.own().drawn
    claim = ask(slot, label, Priority.ANSWER, study, *inputs)
    # A plan from the cache comes sooner than the browser could draw the notice.
    if slot in drawn and not wait([claim.outcome], 2 * _GLANCE_SECONDS).done:
        _this_run().notice.html(progress.out_of_date(label))
    if is_ready(slot):
        _this_run().notice.empty()
        drawn[slot] = claim.outcome.result()
    elif slot in drawn:
        _this_run().is_out_of_date = True
    else:
        raise EndOfPageError
    result: Result = drawn[slot]
    return result


def fill_in(label: str, study: Callable[..., Result], *inputs: Hashable) -> Result | None:
    """A result that the page can be drawn without. None until it is ready, or if it is refused."""
    claim: Claim[Any] = ask(label, label, Priority.STUDY, study, *inputs)
    try:
        return claim.outcome.result() if is_ready(label) else None
    except InputError as problem:
        widgets.note(str(problem))
        return None


def plan_of(setup: Setup) -> Run:
    return answer(marktr("Finding the plan…"), solve, setup, "adp")
