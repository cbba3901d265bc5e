"""Which columns split the rows, which of them names the site, and which labels add up."""

from collections.abc import Callable, Mapping
from functools import cache, partial

import numpy as np
import pandas as pd

from macsim import maxima
from macsim.errors import InputError
from macsim.language import joined, marktr, tr
from macsim.reading.history import vocabulary as words
from macsim.reading.history.guess.counted import not_arrivals
from macsim.reading.history.guess.totals import Sums, are_known, find_sums
from macsim.reading.history.layout import Role, Split
from macsim.reading.history.questions import ALL, Interview
from macsim.reading.history.reconciling import spelt_once
from macsim.reading.history.reshape import SHEET, quoted, shown
from macsim.reading.sheets.arrays import Days, Ints, Texts, coded, each, groups, texts_in
from macsim.reading.sheets.cells import beside_total, fold, holds_figures, is_total, name_some
from macsim.reading.sheets.decoding import Sheet
from macsim.reading.sheets.header import Table

_KEYS = ("site", "split", "split-2", "split-3", "split-4")
# A column with more labels than the first of these needs a header that says what they are.
_MANY_LABELS, _MOST_LABELS = 5 * maxima.SITES, 20 * maxima.SITES
_SAMPLE_ROWS = 20_000


def written_once(table: Table, roles: Mapping[str, Role]) -> list[str]:
    """Labels that stand once for several rows, as in a merged cell."""
    free = [name for name in table.names if roles.get(name, "split") in ("site", "split")]
    columns = {x: own for x in free if not holds_figures(own := table.column(x)[:_SAMPLE_ROWS])}
    blank = {x: own[~each(own, is_total)] == "" for x, own in columns.items() if own[0]}
    # In the last column of labels, a few blanks are likelier to mark subtotals.
    least = dict.fromkeys(blank, 0.33) | dict.fromkeys([*blank][-1:], 0.45)
    return [name for name in blank if blank[name].sum() > least[name] * len(blank[name])]


def indented(table: Table, roles: dict[str, Role]) -> tuple[str, ...]:
    """Neighbouring columns of which each row fills one. The first takes the others' labels."""
    sample = table.sample(_SAMPLE_ROWS)
    free = [name for name in table.names if name not in roles and any(sample.column(name))]
    free = [name for name in free if not holds_figures(sample.column(name))]
    for names in (free[at : at + size] for size in (3, 2) for at in range(len(free) - size + 1)):
        if ((sample.columns(names) != "").sum(axis=1) == 1).all():
            first, *others = sorted(names, key=lambda x: (x.startswith("Column "), -names.index(x)))
            roles |= dict.fromkeys(others, "nothing")
            return first, *others
    return ()


def _inner(sheet: Sheet) -> set[str]:
    """Labels that are indented, or that stand between one row of "of which" and the next's own."""
    labels = sheet.cells[:_MOST_LABELS, 0]
    opens = each(labels, words.OF_WHICH.are_all_of)
    return {*sheet.indented, *labels[(opens.cumsum() > 0) & ~np.roll(opens, -1)]}


class _Column:
    """One that could split the table, with what its header and its labels say of it."""

    def __init__(self, name: str, table: Table, interview: Interview) -> None:
        self.codes, labels = coded(spelt_once(table.column(name)))
        self.name, self.labels = name, list(labels)
        self.totals, self.blanks = each(labels, is_total)[self.codes], table.column(name) == ""
        if len(labels) > _MOST_LABELS:
            fault = marktr("{name} has over {most} labels. Give it another role.")
            raise InputError.at(table.where, tr(fault, name=quoted(name), most=_MOST_LABELS))
        is_known = are_known([label for label in labels if not is_total(label)], interview)
        is_place, is_leaving, is_joined = words.SITE(name), words.LEAVING(name), name.count(",") > 1
        # Known sites come first, then a place of arrival, then any place but one of departure.
        is_arrival = words.ARRIVING(name) and not is_leaving
        self.evidence = is_known, is_arrival, is_place and not is_leaving
        names_people = words.SPLIT(name) or sum(map(words.ORIGINS, labels)) > 1
        # Nationalities and kinds of encounter are no sites, whatever else their header says.
        self.names_kinds = (names_people or words.KIND(name)) and not (is_place or is_known)
        # A header such as "sex,age,geo" joins several, each with a whole of its own.
        self.is_disjoint = (names_people or is_leaving or any(self.evidence)) and not is_joined
        self.not_arrivals = [*filter(words.NOT_ARRIVALS, labels)]
        self.inner = {x for x in labels if x[0] in "-–•"}.union(*map(_inner, interview.sheets))


def _could_split(name: str, cells: Texts) -> bool:
    distinct, is_named = texts_in(cells), words.SITE(name) or words.SPLIT(name)
    most = _MOST_LABELS if is_named else _MANY_LABELS
    return 2 <= len(distinct) <= most and (is_named or not holds_figures(distinct))


def _repeats(times: Ints, *columns: _Column) -> int:
    """How many rows share their time and these labels with an earlier one."""
    return len(times) - int(groups([times, *(column.codes for column in columns)]).max()) - 1


def _site_column(columns: list[_Column], repeats: Callable[..., int], interview: Interview) -> str:
    free = [x for x in columns if x.name not in interview.roles and not x.names_kinds]
    few = [x for x in free if len(x.labels) <= 2 * maxima.SITES]
    places = [x for x in few if x.evidence[0] or (any(x.evidence) and repeats(x) < repeats())]
    if len(places) < 2:
        return places[0].name if places else ""
    best = [x for x in places if x.evidence == max(place.evidence for place in places)]
    # A region adds nothing to its islands' names, or only the rows of its totals.
    finest = min(best, key=repeats)
    is_nested = repeats(finest) - repeats(*best) <= (repeats() - repeats(*best)) / 3
    message = tr("More than one column names a place. At which do people arrive?")
    evident = [finest.name] if is_nested or interview.given("site") else []
    return interview.choose("site-column", message, [x.name for x in places], evident)[0]


def _splitting(columns: list[_Column], times: Ints, interview: Interview) -> list[_Column]:
    """The columns that tell rows of one date apart, the site first. It adds their roles."""
    roles, repeats = interview.roles, cache(partial(_repeats, times))
    if not interview.named("site") and (site := _site_column(columns, repeats, interview)):
        roles[site] = "site"
    chosen = sorted((x for x in columns if x.name in roles), key=lambda x: roles[x.name] != "site")
    more: list[_Column] = []
    # Whoever says which of the repeated rows to keep takes them for one figure.
    is_settled = chosen and {*interview.given("repeats")} - {"sum"}
    while not is_settled and (others := [x for x in columns if x not in chosen + more]):
        best = min(others, key=lambda column: repeats(*chosen, *more, column))
        if repeats(*chosen, *more, best) >= 0.9 * repeats(*chosen, *more):
            break
        more.append(best)
    # Rows are never summed as repeats while a label tells some apart, or calls some a total.
    if more and repeats(*chosen, *more) >= repeats(*chosen) / 2:
        is_summed = interview.given("repeats") == ["sum"]
        more = [x for x in more if is_summed or any(map(is_total, x.labels))]
    # Rows of deaths among those of arrivals need not share their dates.
    mixed = [x for x in columns if x.not_arrivals and any(map(words.ARRIVING, x.labels))]
    more += [x for x in mixed if x not in chosen + more and max(map(len, x.labels)) < 40]
    for x in more:
        is_kind = x.names_kinds or x.not_arrivals or words.LEAVING(x.name) or words.COUNTRY(x.name)
        is_alone = len(more) == 1 and not interview.named("site")
        is_site = is_alone and not is_kind and len(x.labels) <= _MANY_LABELS
        roles[x.name] = "site" if is_site else "split"
    # A row that these leave blank may be called a total in another column.
    told = chosen + more
    outer = [x for x in columns if x not in told and any(x.totals[y.blanks].any() for y in told)]
    roles |= {x.name: "split" for x in outer}
    return told + outer


def _sums(table: Table, times: Ints, column: _Column, others: list[_Column], by_row: bool) -> Sums:
    """`table` has the counts alone. `by_row`, a label that comes again is a series of its own."""
    # In a pivot table a total leaves the finer labels blank, and stands for all of them.
    finer = [x for x in others if column.totals.any() and x.blanks[column.totals].all()]
    group = groups([times, *(x.codes for x in others if x not in finer)])
    some = column.totals | ~np.any([x.totals | x.blanks for x in finer], axis=0)
    some &= group % (len(group) // _SAMPLE_ROWS + 1) == 0
    table, group, codes = table.only(some), group[some], column.codes[some]
    size = len(column.labels)
    people = pd.DataFrame(table.figures(table.names)).sum(axis=1, min_count=1)
    series = codes + size * by_row * people.groupby([group, codes]).cumcount().to_numpy()
    order = pd.unique(np.append(series, np.arange(size)))
    if np.any([x.totals[column.blanks] for x in others], axis=0).all():
        order = order[~np.isin(order, column.codes[column.blanks])]
    wide = people.groupby([group, series]).sum(min_count=1).unstack().reindex(columns=order)
    names = [column.labels[at % size] for at in order]
    sums = find_sums(names, wide.to_numpy(), table.cells, column.inner, disjoint=column.is_disjoint)
    # One of several totals is not the whole if it comes again, or is named for another label.
    plain = {fold(label) for x in (column, *others) for label in x.labels}
    is_named = sum(map(is_total, names)) > 1 and beside_total(sums.total or "") in plain - {""}
    if sums.total and (is_named or names.count(sums.total) > 1):
        sums = sums._replace(total=None, adds_up=False)
    parts, doubtful = [*dict.fromkeys(sums.parts)], [*dict.fromkeys(sums.doubtful)]
    return sums._replace(parts=parts, doubtful=doubtful)


def _evident(column: _Column, sums: Sums, *, is_summed: bool) -> list[str]:
    if column.not_arrivals:
        rest = [label for label in sums.parts if not words.NOT_ARRIVALS(label)]
        return rest if len(rest) == 1 and words.ARRIVING(rest[0]) else []
    is_shown = sums.adds_up and sum(map(words.ARRIVING, sums.parts)) in (0, len(sums.parts))
    return sums.parts if (is_shown or is_summed or column.is_disjoint) and not sums.doubtful else []


def _choose(key: str, column: _Column, sums: Sums, is_summed: bool, interview: Interview) -> Split:
    evident = _evident(column, sums, is_summed=is_summed or column.name == SHEET)
    name, said, labels, prefix = column.name, quoted(column.name), column.labels, f"{column.name}:"
    by_name = [x.removeprefix(prefix) for x in interview.given("rows") if x.startswith(prefix)]
    # "All" is never a total together with its parts.
    again = [x for x in sums.doubtful if is_total(x) or words.RECOUNT(x) or x in column.inner]
    every = [x for x in labels if x in (*sums.parts, *sums.doubtful) and x not in again]
    whole = [x for x in labels if x == sums.total and (sums.adds_up or is_total(x))]
    options = {x: tr("{label}, the file's own total", label=x) for x in whole}
    message = marktr("The file gives separate figures for each {name}. Which should count?")
    if doubtful := quoted(*sums.doubtful):
        message = marktr("Under {name}, {labels} may overlap with others. Which should count?")
        options["parts"] = tr("All but {labels}", labels=doubtful)
    options |= {label: shown(label) for label in every}
    rest = marktr("{label}, which seems part of the others, or their sum")
    options |= {label: tr(rest, label=shown(label)) for label in labels if label not in options}
    message = joined(not_arrivals(column.not_arrivals), tr(message, name=said, labels=doubtful))
    chosen = interview.choose(key, message, options, by_name or evident, several=True, column=name)
    if ALL in interview.questions[-1].answer and ALL not in labels:
        chosen = tuple(every)
    elif "parts" in chosen and sums.doubtful:
        chosen = tuple(x for x in labels if x in (*sums.parts, *chosen))
    chosen = tuple(label for label in chosen if label not in whole) or chosen
    # The total checks any choice that is meant to be everyone, or that may overlap.
    may_overlap = (len(chosen) > 1 and not sums.adds_up) or {*chosen} - {*every}
    is_checked = ({*chosen} >= {*sums.parts} or may_overlap) and sums.total not in chosen
    total = sums.total if is_checked and (len(chosen) > 1 or [*chosen] == sums.parts) else None
    counted = name_some([*map(shown, chosen)])
    interview.notes[key] = tr("Rows are counted by {name}: {labels}.", name=said, labels=counted)
    if len(chosen) > 1 and (kept := quoted(*(x for x in chosen if x not in sums.parts))):
        interview.cautions.append(tr("{labels} may count people of other rows again.", labels=kept))
    interview.cautions += filter(None, [not_arrivals([*filter(words.NOT_ARRIVALS, chosen)])])
    left_out = tuple(label for label in labels if label not in (*chosen, total))
    return Split(column=name, added=chosen, total=total, left_out=left_out)


def find_splits(
    table: Table, days: Days, interview: Interview, is_indented: bool
) -> tuple[tuple[Split, ...], bool]:
    """`table` has only rows with dates. Also whether a total proves that repeated labels add up."""
    reports = [coded(table.column(name))[0] for name in interview.named("reported")[-1:]]
    times, given = groups([days.view(np.int64), *reports]), interview.named("site", "split")
    free = [x for x in table.names if x not in interview.roles and _could_split(x, table.column(x))]
    columns = [_Column(name, table, interview) for name in table.names if name in given + free]
    columns = _splitting(columns, times, interview)
    if len(columns) > len(_KEYS):
        fault = tr("is split in over {most} ways. Add some up first.", most=len(_KEYS))
        raise InputError.at(table.where, fault)
    is_across = bool(interview.frame and interview.frame.across_from)
    has_repeats = _repeats(times, *columns) > 0
    by_row = (is_indented or is_across) and len(columns) == 1 and has_repeats
    splits, do_repeats_add, names = [], False, interview.named("count")
    counts = Table(table.where, tuple(names), table.rows, table.columns(names))
    for key, column in zip(_KEYS, columns, strict=False):
        sums = _sums(counts, times, column, [x for x in columns if x is not column], by_row)
        is_summed = interview.given("repeats") == ["sum"] and (key != "site" or has_repeats)
        splits.append(_choose(key, column, sums, is_summed, interview))
        do_repeats_add = by_row and sums.adds_up
    return tuple(splits), do_repeats_add
