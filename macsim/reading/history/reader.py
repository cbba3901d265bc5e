"""Read a history of arrivals: find its layout, then apply it. Real doubt becomes a question."""

from collections.abc import Collection
from copy import deepcopy
from dataclasses import dataclass, field, replace

from macsim.arrivals.series import History
from macsim.language import tr
from macsim.reading.history import oddities
from macsim.reading.history import vocabulary as words
from macsim.reading.history.apply import apply_layout
from macsim.reading.history.clean_table import as_clean_table, read_clean
from macsim.reading.history.guess import guess_layout
from macsim.reading.history.layout import Layout, Split
from macsim.reading.history.questions import Answers, Interview, Question
from macsim.reading.history.reshape import check_fit, reshape
from macsim.reading.sheets.cells import is_total
from macsim.reading.sheets.code_pages import CODE_PAGES, USUAL, described, likeliest
from macsim.reading.sheets.decoding import Sheet, read_sheets
from macsim.reading.sheets.header import Table

# These are a publisher's habits, and hold for its next file. Other faults are asked about anew.
_HABITS = (
    *("encoding", "repeats", "placeholders", "thousands"),
    *("blanks", "gaps", "fractions", "hidden-counts"),
)


@dataclass(frozen=True, eq=False)
class Reading(History):
    """A history, with how its file was understood. A clean table needs no layout.

    The table's figures are its total and those set `aside`, by the reason.
    """

    layout: Layout | None = None
    notes: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()
    questions: tuple[Question, ...] = ()
    aside: dict[str, float] = field(default_factory=dict)


@dataclass
class Memory:
    """The last layout guessed for one file. It holds until an answer that it used changes."""

    last: tuple[Interview, Table, Layout] | None = None

    def guess(self, interview: Interview) -> tuple[Table, Layout]:
        if self.last:
            then, table, layout = self.last
            is_same = all(then.given(key) == interview.given(key) for key in then.consulted)
            if is_same and then.known_sites == interview.known_sites:
                interview.questions, interview.notes = [*then.questions], {**then.notes}
                interview.cautions = [*then.cautions]
                return table, layout
        table, layout = guess_layout(interview)
        if not interview.assumed:
            self.last = deepcopy(replace(interview, sheets=(), table=None)), table, layout
        return table, layout


def read_history(
    data: bytes,
    source: str,
    answers: Answers | None = None,
    known_sites: Collection[str] = (),
    layout: Layout | None = None,
) -> Reading:
    """Read a file, or raise `OpenQuestionsError` with what must be added to `answers`.

    Columns named after `known_sites` are added up without asking. With a `layout`, nothing is
    guessed.
    """
    interview = Interview(source, answers or {})
    return history_from(read_sheets(data, source), interview, known_sites, layout)


def history_from(
    sheets: list[Sheet],
    interview: Interview,
    known_sites: Collection[str],
    layout: Layout | None,
    memory: Memory | None = None,
) -> Reading:
    """The same from sheets already read, for trying one answer after another."""
    given = {key: answer for key, answer in interview.answers.items() if answer}
    interview.answers = (layout.remedies if layout else {}) | given
    sheets = interview.sheets = _decoded(sheets, interview)
    interview.known_sites, is_saved = known_sites, layout is not None
    if layout:
        table, layout = reshape(sheets, layout.frame), _with_whole(layout)
        interview.frame, interview.table = layout.frame, table
        check_fit(sheets, table, layout)
    elif (clean := as_clean_table(sheets)) and not {*given} - {"encoding"}:
        return Reading(**vars(read_clean(clean)))
    else:
        table, layout = (memory or Memory()).guess(interview)
        interview.answers = layout.remedies | given
    interview.frame, interview.table, interview.roles = layout.frame, table, dict(layout.columns)
    history = apply_layout(table, layout, interview)
    oddities.look_at(history, layout, interview, may_ask=not is_saved)
    remedies = {each.key: each.answer[0] for each in interview.questions if each.key in _HABITS}
    layout = layout.changed(remedies=layout.remedies | remedies)
    notes, cautions = tuple(interview.notes.values()), tuple(interview.cautions)
    reading = Reading(**vars(history), layout=layout, notes=notes, cautions=cautions)
    return replace(reading, questions=tuple(interview.questions), aside=interview.aside)


def _with_whole(layout: Layout) -> Layout:
    """Layouts from earlier releases may leave out the very total that checks their labels."""
    match layout.splits:
        case [Split(total=None) as split] if len(split.added) > 1:
            wholes = [*filter(words.names_everyone, split.left_out)]
            if len(wholes) == 1 and all(map(is_total, split.left_out)):
                return layout.changed(splits=(split.changed(total=wholes[0]),))
    return layout


def _decoded(sheets: list[Sheet], interview: Interview) -> list[Sheet]:
    """Settles which encoding a text file is in, where it isn't Unicode."""
    if not (data := sheets[0].undecoded):
        return sheets
    best, *rivals = likeliest(data)
    is_evident = best in USUAL or not rivals
    message = tr("The file doesn't say which alphabet it is in. Which of these reads rightly?")
    (chosen,) = interview.choose("encoding", message, described(data), [best] * is_evident)
    name = tr(CODE_PAGES[chosen].name)
    interview.notes["encoding"] = tr("The text is read as {name}.", name=name)
    return sheets if chosen == best else read_sheets(data, sheets[0].source, chosen)
