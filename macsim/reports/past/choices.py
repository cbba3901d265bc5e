"""The total that each choice about a file would give, found by reading it that way."""

from collections.abc import Callable
from dataclasses import replace

from macsim.errors import InputError
from macsim.language import tr, trn
from macsim.reading.history.questions import ALL, Interview, Question
from macsim.reading.history.reader import Reading
from macsim.reports.kit import words

# Each trial reads the table again, so a large one gets few. They are counted in cells.
_MOST_CELLS, _MOST_TRIALS = 250_000, 24


def with_totals(interview: Interview, read: Callable[[Interview], Reading]) -> list[Question]:
    """The interview's questions, with a total beside the choices of those still open."""
    cells = sum(sheet.cells.size for sheet in interview.sheets)
    left = min(_MOST_TRIALS, _MOST_CELLS // max(cells, 1))
    questions = []
    for question in interview.questions:
        tried = [] if question.answer else [*question.options]
        if len(tried) > left:
            tried = [option for option in tried if option in (ALL, "parts")][:left]
        left -= len(tried)
        options = dict(question.options)
        for option in tried:
            trial = Interview(
                interview.source, {**interview.answers, question.key: option}, assumed=[]
            )
            try:
                total = read(trial).total
            except InputError:
                continue
            # Other questions took their first choice, and may yet change the total.
            people = (
                trn("about {count} person", "about {count} people", total)
                if trial.assumed
                else words.people(total)
            )
            options[option] = tr("{choice} ({people})", choice=options[option], people=people)
        questions.append(replace(question, options=options))
    return questions
