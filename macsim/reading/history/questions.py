"""What a history file leaves in doubt. The page shows these as choices, the command as flags."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeAlias

from macsim.errors import InputError, suggest
from macsim.reading.sheets.cells import fold, quote

# By question key. Several values answer only a question that allows them.
Answers: TypeAlias = Mapping[str, str | Sequence[str]]

KEYS = (
    *("sheet", "date-column", "column", "site", "date-order", "swapped-dates", "bad-dates"),
    *("repeats", "placeholders", "thousands", "bad-counts", "blanks", "fractions", "totals"),
    *("gaps", "running-totals", "last-period"),
)


@dataclass(frozen=True)
class Question:
    """`options` maps each possible answer to what it does. An open question has no `answer`."""

    key: str
    message: str
    options: Mapping[str, str]
    rows: tuple[int, ...] = ()
    several: bool = False
    answer: tuple[str, ...] = ()


class OpenQuestionsError(InputError):
    """The file can't be read without a choice. `questions` has the answered ones too."""

    def __init__(self, source: str, questions: Sequence[Question]) -> None:
        self.source, self.questions = source, tuple(questions)
        self.open = tuple(question for question in questions if not question.answer)
        super().__init__(
            "\n".join(
                f"{source}: {question.message} Answer '{question.key}' with: "
                f"{', '.join(question.options)}."
                for question in self.open
            )
        )


@dataclass
class Interview:
    """One reading of a file: the questions met, and notes on what was settled without asking."""

    source: str
    answers: Answers
    questions: list[Question] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def ask(self, key: str, message: str, options: Mapping[str, str], rows: Iterable[int]) -> str:
        """The answer, or "" so that reading can go on and name the file's other doubts too."""
        question = Question(key, message, options, tuple(sorted(set(map(int, rows)))))
        return next(iter(self._put(question, ())), "")

    def choose(
        self,
        key: str,
        message: str,
        names: Sequence[str],
        evident: Sequence[str] = (),
        several: bool = False,
    ) -> tuple[str, ...]:
        """Names without which reading can't go on. `evident` stands unless others were given."""
        question = Question(key, message, dict(zip(names, names, strict=True)), several=several)
        chosen = self._put(question, evident)
        if not chosen:
            self.settle()
        return chosen

    def settle(self) -> None:
        """Stop if anything is still open."""
        if any(not question.answer for question in self.questions):
            raise OpenQuestionsError(self.source, self.questions)

    def _put(self, question: Question, evident: Sequence[str]) -> tuple[str, ...]:
        given = self.answers.get(question.key) or evident
        words = [given] if isinstance(given, str) else given
        answer = tuple(dict.fromkeys(self._match(question, word) for word in words))
        if len(answer) > 1 and not question.several:
            raise InputError(f"{self.source}: give only one answer for {question.key}.")
        self.questions.append(replace(question, answer=answer))
        return answer

    def _match(self, question: Question, word: str) -> str:
        if word in question.options:
            return word
        alike = [option for option in question.options if fold(option) == fold(word)]
        if len(alike) != 1:
            raise InputError(
                f"{self.source}: {quote(word)} is not a choice for {question.key}. "
                f"{suggest(word, list(question.options))}"
            )
        return alike[0]
