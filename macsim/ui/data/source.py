"""The history that a user is working with: the file, and their answers to its questions."""

import datetime as dt
from dataclasses import dataclass, field, replace
from functools import partial

import streamlit as st

from macsim.errors import InputError
from macsim.language import joined, retell, tr
from macsim.language.choice import ENGLISH, using
from macsim.paths import DATA
from macsim.reading.history.layout import Layout, parse_layout
from macsim.reading.history.questions import Interview, OpenQuestionsError, Question
from macsim.reading.history.reader import Memory, Reading, history_from
from macsim.reading.sheets.decoding import FILE_TYPES, Sheet, read_sheets
from macsim.reports.past import history as report
from macsim.reports.past.choices import with_totals
from macsim.reports.past.provenance import Origin
from macsim.scenario.schema import Scenario
from macsim.ui import changes, state, widgets
from macsim.ui.callbacks import while_drawn
from macsim.ui.data import file_layout, typed_counts
from macsim.ui.data.built_in import BUILT_IN
from macsim.ui.number_boxes import number_box
from macsim.ui.work.results import EndOfPageError

_SOURCE, _LAYOUT = "history-source", "history-layout"
_FIRST_SHOWN = next(iter(BUILT_IN))


@dataclass
class _Source:
    name: str
    data: bytes
    number: int
    built_in: str | None = None
    answers: dict[str, list[str]] = field(default_factory=dict)
    percent_landing: float = 100.0
    sheets: list[Sheet] | None = None
    interview: Interview = field(default_factory=lambda: Interview("", {}))
    memory: Memory = field(default_factory=Memory)
    questions: tuple[Question, ...] = ()
    # The last reading, and what it depended on.
    reading: tuple[str, Reading | InputError] | None = None

    @property
    def is_upload(self) -> bool:
        return not self.built_in and self.name != typed_counts.NAME

    @property
    def title(self) -> str:
        return tr(typed_counts.NAME) if self.name == typed_counts.NAME else self.name

    def read(self, sites: list[str]) -> Reading | InputError:
        layout = _saved_layout() if self.is_upload else None
        inputs = repr((self.answers, sites, layout))
        if self.reading is None or self.reading[0] != inputs:
            outcome: Reading | InputError
            self.interview = Interview(self.title, self.answers)

            def read(interview: Interview) -> Reading:
                self.sheets = self.sheets or read_sheets(self.data, self.title)
                return history_from(self.sheets, interview, sites, layout, self.memory)

            try:
                outcome = read(self.interview)
            except InputError as problem:
                outcome = problem
            if self.interview.questions or isinstance(outcome, Reading):
                self.questions = tuple(with_totals(self.interview, read))
            self.reading = (inputs, outcome)
        return self.reading[1]


def _source() -> _Source:
    if _SOURCE not in st.session_state:
        _use_built_in()
    source: _Source = st.session_state[_SOURCE]
    return source


def _next_number() -> int:
    return _source().number + 1 if _SOURCE in st.session_state else 0


def _use_built_in(name: str = _FIRST_SHOWN) -> None:
    file, column, _ = BUILT_IN[name]
    data = (DATA / file).read_bytes()
    st.session_state[_SOURCE] = _Source(file, data, _next_number(), name, {"column": [column]})


def _use_upload(key: str) -> None:
    if upload := st.session_state[key]:
        st.session_state[_SOURCE] = _Source(upload.name, upload.getvalue(), _next_number())


def _use_typed(data: bytes) -> None:
    st.session_state[_SOURCE] = _Source(typed_counts.NAME, data, _next_number())


def _saved_layout() -> Layout | None:
    layout: Layout | None = st.session_state.get(_LAYOUT)
    return layout


def _use_layout(key: str | None) -> None:
    """It stays for later uploads, until it is given up."""
    upload = st.session_state[key] if key else None
    try:
        st.session_state[_LAYOUT] = upload and parse_layout(upload.getvalue(), upload.name)
    except InputError as problem:
        changes.refuse(_LAYOUT, problem)
        return
    if _source().is_upload:
        st.session_state[_SOURCE] = _Source(_source().name, _source().data, _next_number())


def forget() -> None:
    """Drop the user's history and layout."""
    st.session_state.pop(_LAYOUT, None)
    if _SOURCE in st.session_state:
        _use_built_in()


def is_greek() -> bool:
    """Whether it is a built-in series that takes in the Aegean islands."""
    return _source().built_in in ("Greece", "Eastern Mediterranean")


def widget_key(name: str, history: Reading) -> str:
    """For a widget whose value belongs to this history alone."""
    return f"{name}-{_source().number}-{history.first_day}-{history.last_day}"


def landing_here(whole: Reading) -> tuple[Reading, Origin]:
    """Draw the question of how much of a built-in series reaches the sites. Returns that part."""
    source = _source()
    if not source.built_in:
        return whole, Origin(source.title)
    source.percent_landing = number_box(
        tr("Share that lands on your sites (%)"),
        1.0,
        100.0,
        source.percent_landing,
        5.0,
        key=f"landing-{source.number}",
        help=tr(
            "The series covers more than your sites, so 100% overstates their arrivals. "
            "Lower it if you know their share."
        ),
        width=260,
    )
    share = source.percent_landing / 100
    part = replace(whole, counts=whole.counts * share, by_site=whole.by_site * share)
    return part, Origin(tr(BUILT_IN[source.built_in].covers), share)


def history(scenario: Scenario, today: dt.date | None = None) -> Reading:
    """Draw the choice of history and return it. The page ends here while it can't be read.

    Typed counts lead up to `today`.
    """
    today = today or dt.date.today()
    # After a reload, a plan that was made from typed counts comes back to them.
    was_typed = typed_counts.are_named_in(state.current().scenario.notes)
    if was_typed and not _source().number and (kept := typed_counts.recalled(today)):
        _use_typed(kept)
    source = _source()
    # A reading outlasts a change of language and feeds studies, so it is made in one and retold.
    with st.spinner(tr("Reading the file…")), using(ENGLISH):
        outcome = source.read([site.name for site in scenario.sites if not site.mainland])
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.popover(
            tr("Upload a history"), icon=":material/upload:", key=f"up-{source.number}"
        ):
            key = f"history-file-{source.number}"
            label = tr("Daily, weekly or monthly counts. The file is never saved on the server.")
            st.file_uploader(
                label, FILE_TYPES, key=key, on_change=while_drawn(_use_upload), args=(key,)
            )
            key = f"layout-file-{source.number}"
            label = tr("A layout that you saved from an earlier file, if you have one")
            st.file_uploader(
                label, "toml", key=key, on_change=while_drawn(_use_layout), args=(key,)
            )
        with st.popover(
            tr("Type recent counts"), icon=":material/edit:", key=f"type-{source.number}"
        ):
            if typed := typed_counts.ask(today):
                _use_typed(typed)
                st.rerun()
        if source.built_in:
            _series_picker(source.built_in, f"built-in-{source.number}")
        else:
            st.button(tr("Use the built-in series"), on_click=_use_built_in, type="tertiary")
        if isinstance(outcome, Reading) and source.built_in:
            covers = tr(BUILT_IN[source.built_in].covers)
            widgets.note(tr("Built in: {series}. It covers more than these sites.", series=covers))
        elif isinstance(outcome, Reading) and source.name == typed_counts.NAME:
            widgets.note(report.typed(outcome))
        elif isinstance(outcome, Reading):
            widgets.note(joined(outcome.source, report.understood(outcome), separator=": "))
    with st.container():
        if not source.is_upload:
            typed_counts.warn_if_unused(today)
        changes.show_outcome(_LAYOUT)
    if _saved_layout():
        with st.container(horizontal=True, vertical_alignment="center"):
            widgets.note(tr("Uploads are read with your saved layout, and nothing is guessed."))
            st.button(tr("Read without it"), on_click=_use_layout, args=(None,))
    if isinstance(outcome, OpenQuestionsError):
        widgets.lead(
            tr("{source} needs a choice from you before it can be read.", source=source.title)
        )
    elif isinstance(outcome, InputError):
        widgets.error(outcome)
    asked = [each for each in source.questions if source.is_upload or each.rows]
    if isinstance(outcome, InputError):
        # What was evident can wait.
        _questions(source, [x for x in asked if not x.answer or x.key in source.answers])
        _roles(source)
        raise EndOfPageError
    if source.is_upload:
        # They stay where they were asked: the first of several columns already gives a result.
        answered = [each for each in asked if source.answers.get(each.key)]
        _questions(source, answered)
        for caution in outcome.cautions:
            widgets.warning(retell(caution))
        with st.expander(tr("How the file was read"), expanded=True, key=f"read-{source.number}"):
            left, right = st.columns([5, 4], gap="medium")
            with left:
                _roles(source)
                widgets.note(joined(*outcome.notes))
            with right:
                file_layout.result(outcome)
            file_layout.account(outcome)
            if (rest := [each for each in asked if each not in answered]) and st.toggle(
                tr("Show the other choices"), key="other-choices"
            ):
                _questions(source, rest)
    else:
        _questions(source, asked)
    return outcome


def _roles(source: _Source) -> None:
    def answer(roles: list[str]) -> None:
        # Other columns have other labels and faults, which deserve their own answers.
        kept = {key: given for key, given in source.answers.items() if key in ("encoding", "sheet")}
        source.answers = kept | {"role": roles}

    if source.is_upload:
        settable = None if _saved_layout() else answer
        file_layout.file_and_roles(source.interview, str(source.number), settable)


def _series_picker(shown: str, key: str) -> None:
    st.selectbox(
        tr("Built-in series"),
        BUILT_IN,
        list(BUILT_IN).index(shown),
        tr,
        key=key,
        on_change=while_drawn(lambda: _use_built_in(st.session_state[key])),
        label_visibility="collapsed",
        width=220,
    )


def _questions(source: _Source, questions: list[Question]) -> None:
    def record(question: Question, chosen: list[str]) -> None:
        if not question.rows:
            # Another sheet or column has other faults, which deserve their own answers.
            before = source.questions[: source.questions.index(question)]
            earlier = ["role", *(each.key for each in before)]
            source.answers = {key: source.answers[key] for key in earlier if key in source.answers}
        source.answers[question.key] = chosen

    for question in questions:
        key = f"answer-{question.key}-{source.number}-{hash(repr(source.answers))}"
        given = source.answers.get(question.key) or question.answer
        file_layout.ask(question, given, key, partial(record, question))
