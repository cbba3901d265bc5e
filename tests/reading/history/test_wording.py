"""Whatever the reader says is a message, which a page can tell again in its own language."""

import pytest

from macsim.errors import InputError
from macsim.language import choice, retell
from macsim.reading.history.questions import KEYS, Interview, OpenQuestionsError
from macsim.reading.history.reader import history_from, read_history
from macsim.reading.sheets.decoding import read_sheets
from tests.language import pseudo
from tests.reading.history import dress
from tests.reading.history.test_account import drawn
from tests.reading.history.test_checks import GROUPS
from tests.reading.history.test_layouts import monthly
from tests.reading.history.test_publishers_habits import workbook
from tests.reading.history.test_reader import QUESTIONS, REPORTS

# In these, | ends a row.
TABLES = [
    *dict.fromkeys(text for text, *_ in QUESTIONS),
    GROUPS,
    REPORTS + "|2024-01-04,,2024-01-02|2024-01-05,1,2024-01-09",
    monthly([5400, 5460, 5530, 5510, 5440, 5350, 5290, 5270, 5330, 5410]),
    monthly([50, 60, 40, 9000, 55, 45, 50, 60, 0, 0]),
    "date,n|01/01/2024,1|01/02/2024,<5|01/03/2024,3|Total,90",
    "date,cumulative|2024-01-01,4|2024-01-02,9|2024-01-03,8",
    "date,Residents,Deaths|2024-01,50,20|2024-02,55,21",
    "date,site,n|2024-01,A,5|2024-01,,7|2024-02,A,6|2024-03,,9",
    "date,Port,Region,n|2024-01,A,X,5|2024-01,B,Y,7|2024-02,A,X,6|2024-02,B,Y,9",
    "date,n,n|2024-01,5,1|2024-02,6,2",
    "2024-01,5,1|2024-02,6,2",
    "Year ending,n|Mar 2023,90|Jun 2023,95|Sep 2023,80",
    "date,n (thousands)|2024-01,5|2024-02,6",
    "date,n|I 2023,1|II 2023,2|III 2023,3",
    "Year,Week,n|2022,51,4|2022,52,5|2022,53,1|2023,1,6",
    "date,last_day,site,arrivals|2024-01-01,2024-01-07,,many",
    "site,n|A,1|B,2",
    "date,A,B,C,D|2024-01,500,300,800,7|2024-02,410,220,630,90|2024-03,640,150,790,31",
]
NEVER_MET = {"role", "rows", "split-2", "split-3", "split-4", "swapped-dates"}


def files():
    """Each with no layout, and then some with another file's."""
    truth = dress.Truth.drawn(3, 14)
    dressed = [dress.saved(each(truth, dress.UNKNOWN)) for each in dress.LAYOUTS]
    data = [text.replace("|", "\n").encode() for text in TABLES]
    data += [*dressed, *(drawn(seed)[0] for seed in range(8))]
    data += ["date,site,n\n2024-01,서울,1\n2024-01,부산,2".encode("euc-kr")]
    data += [workbook(y2022="Month,n|Nov,2|Dec,", y2023="Month,n|Jan,1|Feb,")]
    data += [workbook(y1="date,n|2024-01,2|2024-02,3", y2="date,n|2024-01,1|2024-02,4")]
    yield from ((each, None) for each in data)
    layout = read_history(b"date,site,n\n2024-01,A,1\n2024-01,B,2", "f").layout
    others = b"date,site,n\n2024-01,A,1\n2024-01,C,2", b"date,n\n2024-01,1", data[-1]
    yield from ((each, layout) for each in others)


def said_of(sheets, layout, pick, keys):
    """All that is said, in English, as each open question is answered in turn by position."""
    answers = {}
    while True:
        interview, is_open = Interview("f", answers), False
        try:
            history_from(sheets, interview, (), layout)
        except OpenQuestionsError as asked:
            question, is_open = asked.open[0], True
            answers[question.key] = [*question.options][pick]
        except InputError as problem:
            yield str(problem)
        yield from (*interview.notes.values(), *interview.cautions, *interview.aside)
        for question in interview.questions:
            keys.add(question.key)
            yield from (question.message, *question.options.values())
        if not is_open:
            return


@pytest.fixture
def _pseudo_language(tmp_path, monkeypatch):
    monkeypatch.setattr(choice, "CATALOGUES", tmp_path)
    pseudo.write_catalogue()


@pytest.mark.usefixtures("_pseudo_language")
def test_no_word_of_ours_is_left_in_english():
    keys, leaks = set(), {}
    for data, layout in files():
        sheets = read_sheets(data, "f")
        cells = [text for sheet in sheets for text in (sheet.name, *sheet.cells.flat)]
        theirs = pseudo.latin_words(" ".join([*cells, *(layout.columns if layout else ())]))
        picks = (0, -1) if len(cells) < 40 else (0,)
        for text in [text for pick in picks for text in said_of(sheets, layout, pick, keys)]:
            with choice.using(pseudo.CODE):
                told = retell(text)
            if words := pseudo.latin_words(told) - theirs:
                leaks[told] = words
    assert leaks == {}
    assert keys >= {*KEYS} - NEVER_MET
