"""What a history file leaves in doubt. The page shows these as choices, the command as flags."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeAlias

import numpy as np

from macsim.errors import InputError, suggest
from macsim.language import marktr, tr
from macsim.reading.history.layout import Frame, Role
from macsim.reading.history.reshape import ROWS_APART, shown
from macsim.reading.sheets.arrays import Ints
from macsim.reading.sheets.cells import fold, name_rows, name_some, quote
from macsim.reading.sheets.decoding import Sheet
from macsim.reading.sheets.header import Table

# By question key. Several values answer only a question that allows them.
Answers: TypeAlias = Mapping[str, str | Sequence[str]]

KEYS = (
    *("sheet", "date-column", "column", "site", "date-order", "swapped-dates", "bad-dates"),
    *("repeats", "placeholders", "thousands", "bad-counts", "blanks", "fractions", "totals"),
    *("gaps", "running-totals", "last-period"),
    *("role", "site-column", "split", "split-2", "split-3", "split-4", "date-means", "time-zone"),
    *("fiscal-year", "hidden-counts", "falls", "outliers", "new-labels", "encoding", "numerals"),
    *("rolling", "rows", "weeks", "head-count", "grand-total", "subtotals", "unit"),
)
# These are mostly settled unasked, so the choice is worded as a note, and kept as one.
_NOTED = ("time-zone", "date-means", "weeks", "fiscal-year")
PLAIN_FORM = marktr(
    "Two columns can always be read: 'date', as in 2024-01-31, and 'arrivals', with one row for "
    "each day, week or month."
)
# Offered wherever several may be chosen, unless something in the file has that name.
ALL = "all"
UNKNOWN = {"unknown": marktr("Unknown: leave them out of the fit")}
ZERO = {"zero": marktr("Nobody arrived then")}
SKIP = {"skip": marktr("Leave these rows out")}


@dataclass(frozen=True)
class Question:
    """`options` maps each possible answer to what it does. An open question has no `answer`.

    One that chooses among labels names their `column`.
    """

    key: str
    message: str
    options: Mapping[str, str]
    rows: tuple[int, ...] = ()
    several: bool = False
    answer: tuple[str, ...] = ()
    column: str = ""


class OpenQuestionsError(InputError):
    """The file can't be read without a choice. `questions` has the answered ones too."""

    def __init__(self, source: str, questions: Sequence[Question]) -> None:
        self.source, self.questions = source, tuple(questions)
        self.open = tuple(question for question in questions if not question.answer)
        lines = (f"{x.message} Answer '{x.key}' with: {', '.join(x.options)}." for x in self.open)
        super().__init__("\n".join(f"{source}: {line}" for line in lines))


@dataclass
class Interview:
    """One reading of a file: the questions met, and notes, by subject, on what was settled."""

    source: str
    answers: Answers
    questions: list[Question] = field(default_factory=list)
    notes: dict[str, str] = field(default_factory=dict)
    cautions: list[str] = field(default_factory=list)
    known_sites: Collection[str] = ()
    # As far as reading got: where the table is, the words above it, and its columns' roles.
    sheets: Sequence[Sheet] = ()
    frame: Frame | None = None
    table: Table | None = None
    title: str = ""
    roles: dict[str, Role] = field(default_factory=dict)
    # The sum of the figures that are not counted, by the reason.
    aside: dict[str, float] = field(default_factory=dict)
    # A trial takes the first choice wherever it has no answer, and lists those questions here.
    assumed: list[str] | None = None
    consulted: set[str] = field(default_factory=set)

    def set_aside(self, reason: str, people: float) -> None:
        if people:
            self.aside[reason] = self.aside.get(reason, 0) + float(people)

    def given(self, key: str) -> list[str]:
        self.consulted.add(key)
        answer = self.answers.get(key) or []
        return [answer] if isinstance(answer, str) else list(answer)

    def name_rows(self, rows: Iterable[int]) -> str:
        """With their sheets, if the table was stacked from several."""
        if not self.frame or len({area.sheet for area in self.frame.areas}) == 1:
            return name_rows(row % ROWS_APART for row in rows)
        by_sheet = defaultdict(list)
        for row in sorted(rows):
            by_sheet[self.frame.areas[row // ROWS_APART].sheet].append(row % ROWS_APART)
        of = marktr("{rows} of sheet {name}")
        return name_some([tr(of, rows=name_rows(x), name=quote(k)) for k, x in by_sheet.items()])

    def named(self, *roles: Role) -> list[str]:
        """The columns that have one of these roles so far."""
        return [name for name, role in self.roles.items() if role in roles]

    def ask(
        self, key: str, message: str, options: Mapping[str, str], rows: Ints, **values: object
    ) -> str:
        """About a fault in these rows, if any. Its marked texts take `{rows}` and `values`.

        With no answer it gives "", so that reading can go on and name the file's other doubts too.
        """
        if not len(rows):
            return ""
        message = tr(message, rows=self.name_rows(rows), **values)
        options = {option: tr(meaning, **values) for option, meaning in options.items()}
        at = tuple(np.unique(rows % ROWS_APART).tolist())
        return next(iter(self._put(Question(key, message, options, at), ())), "")

    def choose(
        self,
        key: str,
        message: str,
        options: Sequence[str] | Mapping[str, str],
        evident: Sequence[str] = (),
        several: bool = False,
        column: str = "",
    ) -> tuple[str, ...]:
        """A choice without which reading can't go on. `evident` stands unless another was given."""
        named = dict(options) if isinstance(options, Mapping) else {x: shown(x) for x in options}
        has_all = several and len(named) > 1 and ALL not in map(fold, named)
        offered = named | {ALL: tr("All of them together")} if has_all else named
        chosen = self._put(Question(key, message, offered, several=several, column=column), evident)
        self.settle()
        self.notes |= {key: named[chosen[0]]} if key in _NOTED else {}
        return tuple(named) if has_all and ALL in chosen else chosen

    def settle(self) -> None:
        """Stop if anything is still open."""
        if any(not question.answer for question in self.questions):
            raise OpenQuestionsError(self.source, self.questions)

    def _put(self, question: Question, evident: Sequence[str]) -> tuple[str, ...]:
        words = self.given(question.key) or evident
        if not words and self.assumed is not None:
            self.assumed.append(question.key)
            words = [ALL if ALL in question.options else next(iter(question.options))]
        answer = tuple(dict.fromkeys(self._match(word, question) for word in words))
        if len(answer) > 1 and not question.several:
            raise InputError(f"{self.source}: give only one answer for {question.key}.")
        self.questions.append(replace(question, answer=answer))
        return answer

    def _match(self, word: str, question: Question) -> str:
        key, options = question.key, [*question.options]
        alike = [word] if word in options else [x for x in options if fold(x) == fold(word)]
        if len(alike) != 1:
            fault = tr("{word} is not a choice for {key}.", word=quote(word), key=key)
            raise InputError.at(self.source, fault, suggest(word, options))
        return alike[0]
