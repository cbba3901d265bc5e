"""Which columns count arrivals."""

import re

import numpy as np

from macsim import maxima
from macsim.errors import InputError
from macsim.language import joined, marktr, tr
from macsim.reading.history import vocabulary as words
from macsim.reading.history.guess.totals import Sums, are_known, find_sums
from macsim.reading.history.questions import PLAIN_FORM, Interview
from macsim.reading.history.reshape import FIGURES, SHEET, quoted
from macsim.reading.sheets.cells import fold, holds_figures, is_total
from macsim.reading.sheets.header import Table

_SAMPLE_ROWS = 1_000
_FEWEST_TO_COMPARE = 8


def _could_count(name: str, table: Table) -> bool:
    people, is_code = table.figures([name])[:, 0], fold(name).endswith((" id", " code"))
    is_other = words.NOT_COUNTS.are_all_of(name) or words.CHANGE(name) or words.OF_WHICH.begin(name)
    is_first = name == table.header[0] and fold(name) in words.ROW_NUMBER
    numbers_rows = is_first and (np.diff(people[:50]) == 1).all()
    return not (is_code or is_other or numbers_rows or (people > maxima.PEOPLE).mean() > 0.5)


def _sums(sample: Table, names: list[str], interview: Interview) -> Sums:
    disjoint = any(are_known([name], interview) for name in names)
    return find_sums(names, sample.figures(names), sample.columns(names), disjoint=disjoint)


def _says_otherwise(sample: Table, name: str, title: str) -> bool:
    """A header that doesn't name arrivals takes its sense from the title and constant labels."""
    name = re.sub(r"(?i)\b(by|in|on) (small )?boats", "", name)
    if words.NOT_ARRIVALS(name) or words.ARRIVING(name):
        return words.NOT_ARRIVALS(name)
    constant = [cells[0] for cells in sample.cells.T if (cells == cells[0]).all()]
    around = " ".join([title, *(text for text in constant if len(text) < 40)])
    return words.NOT_ARRIVALS(around) and not words.ARRIVING(around)


def not_arrivals(names: list[str]) -> str:
    text = marktr("Figures under {names} look like residents, or something other than arrivals.")
    plain = marktr("The figures look like residents, or something other than arrivals.")
    return tr(plain if names == [FIGURES] else text, names=quoted(*names)) if names else ""


def _without_running(sample: Table, names: list[str]) -> list[str]:
    """Beside new arrivals, a running total is left out. One as large may be last year's total."""
    running = [name for name in names if words.RUNNING(name)]
    rest = [name for name in names if name not in running]
    if not running or not rest:
        return names
    new, so_far = [np.nansum(sample.figures(kind), axis=0) for kind in (rest, running)]
    is_smaller = 2 * new.min() < so_far.max()
    return rest if is_smaller or len(sample.rows) < _FEWEST_TO_COMPARE else names


def _evident(sample: Table, names: list[str], others: list[str], interview: Interview) -> list[str]:
    likely = _without_running(sample, [name for name in names if _could_count(name, sample)])
    arriving = [x for x in likely if x not in others and words.ARRIVING(x)]
    if {*others} & {*likely}:
        rest = [name for name in likely if name not in others and not is_total(name)]
        return arriving if len(arriving) == 1 and rest in (arriving, []) else []
    if len(likely) < 2:
        return likely
    sums = _sums(sample, likely, interview)
    # Arrivals and some other figure may add up to a total of something else.
    is_mixed = 0 < len({*arriving} & {*sums.parts}) < len(sums.parts)
    is_shown = (sums.adds_up and not is_mixed) or are_known(sums.parts, interview)
    return likely if is_shown and not sums.doubtful else []


def find_columns(table: Table, interview: Interview) -> None:
    """Adds the roles of the columns that count. `table` has only rows with dates."""
    roles = interview.roles
    if given := interview.named("count"):
        if odd := quoted(*filter(words.NOT_ARRIVALS, given)):
            interview.notes["column"] = tr("Taken for arrivals despite the name: {name}.", name=odd)
        return
    sample = table.sample(_SAMPLE_ROWS)
    # Where dates ran across, every other column's figures came again for each of them.
    free = [FIGURES] if interview.frame and interview.frame.across_from else table.names
    names = [x for x in free if x not in (SHEET, *roles) and holds_figures(sample.column(x))]
    if not names:
        raise InputError.at(table.where, tr("has no column of counts."), tr(PLAIN_FORM))
    others = [name for name in names if _says_otherwise(sample, name, interview.title)]
    chosen = _evident(sample, names, others, interview)
    if len(names) > 1 or interview.given("column") or not chosen:
        message = tr("Which columns count the arrivals? If you choose several, they are added up.")
        if others and not chosen:
            message = joined(not_arrivals(others), tr("Choose only columns that count arrivals."))
        chosen = [*interview.choose("column", message, names, chosen, several=True)]
        chosen = _without_running(sample, chosen)
    if suspect := [name for name in chosen if name in others]:
        interview.cautions.append(not_arrivals(suspect))
        if len(others) == len(names) > 1:
            message = joined(not_arrivals(suspect), tr("A forecast needs a file of new arrivals."))
            interview.choose("head-count", message, {"keep": tr("They are new arrivals")})
    if len(chosen) > maxima.SITES + 1:
        fault = tr("has over {most} columns of counts. Choose fewer.", most=maxima.SITES)
        raise InputError.at(table.where, fault)
    # A total that was not chosen still checks the result, if all of its parts were.
    rest = [name for name in names if name not in chosen and _could_count(name, sample)]
    checks = rest * (len(chosen) > 1 and len(rest) == 1 and is_total(rest[0]))
    sums = _sums(sample, chosen + checks, interview)
    if twice := [name for name in sums.doubtful if is_total(name) and name in chosen]:
        fault = tr("{names} would count people twice.", names=quoted(*twice))
        raise InputError.at(table.where, fault, tr("Choose either totals or their parts."))
    counted = [*sums.parts]
    if doubtful := [name for name in sums.doubtful if name in chosen]:
        message = tr("{names} may be a total of other columns. Is it?", names=quoted(*doubtful))
        options = {"skip": tr("Yes: leave it out"), "keep": tr("No: it counts other people")}
        counted += doubtful * (interview.choose("subtotals", message, options) == ("keep",))
    roles |= {name: "count" for name in chosen if name in counted}
    if sums.total and sums.total not in counted and not interview.named("total"):
        roles[sums.total] = "total"
