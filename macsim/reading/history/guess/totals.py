"""Which of some series are totals of the others. It takes a name, or sums that can't be chance."""

import math
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from macsim.reading.history import vocabulary as words
from macsim.reading.history.questions import Interview
from macsim.reading.history.reconciling import rounding
from macsim.reading.sheets.arrays import Floats, Texts, each
from macsim.reading.sheets.cells import is_total, label_key, leeway

_MOST_ROWS, _RANKING_ROWS, _FEW_PARTS, _MOST_COMBINED = 500, 16, 40, 15
_AGREEING_SHARE, _FEWEST_ROWS, _TELLING_PEOPLE = 0.75, 6, 2000
# The chance of a coincidence below which a sum is proved, or else worth a question. A subtotal is
# the best of many groups that were tried, and so needs more than the sum of all the others does.
_SUBTOTAL, _ROUNDED_WHOLE, _EXACT_WHOLE, _SUSPECT = 1e-6, 0.01, 0.05, 0.5


class Sums(NamedTuple):
    """`total` is that of all the parts. It `adds_up` if the figures show that it is.

    The `doubtful` may count people again, but only their names or only a few rows say so.
    """

    parts: list[str]
    total: str | None
    adds_up: bool
    doubtful: list[str]


def are_known(names: Collection[str], interview: Interview) -> bool:
    known = {*map(label_key, interview.known_sites)}
    others = [name for name in names if label_key(name) not in known]
    return len(others) < len(names) and all(words.OTHER.begin(name) for name in others)


class _Figures:
    """By [row, series]. A hidden count may be off by `slack`."""

    def __init__(self, people: Floats, slack: float) -> None:
        self.holes, self.people = np.isnan(people), np.nan_to_num(people).clip(min=0)
        self.rounding, self.sizes = rounding(people), self.people.sum(axis=0)
        self.slack = slack * (self.people < slack)
        self.order = np.argsort(self.sizes, kind="stable")
        # What is left of each series once all smaller ones are fitted to it.
        left = abs(np.diagonal(np.linalg.qr(self.people[:, self.order], "r")))
        fitted = self.order[: len(left)]
        self.explained = {*fitted[left < np.linalg.norm(self.people[:, fitted], axis=0) / 10]}
        self.busiest = self.people[np.argsort(self.people.sum(axis=1))[-_RANKING_ROWS:]]

    def chance(self, whole: int, parts: Sequence[int]) -> tuple[float, int]:
        """How likely so good a sum is by chance, and on how many rows it holds without a fault."""
        stated, added = self.people[:, whole], self.people[:, parts].sum(axis=1)
        # Errors of rounding mostly cancel, so their sum grows as the root of their number.
        room = self.rounding * min(len(parts) + 1, 2.5 * math.sqrt(len(parts) + 1))
        rooms = room + self.slack[:, [whole, *parts]].sum(axis=1)
        told = ~self.holes[:, whole] & (stated + added > 0)
        agree = told & (abs(stated - added) <= rooms)
        wrong = told & ~agree & ~(self.holes[:, parts].any(axis=1) & (stated > added))
        rows, hits = int(told.sum()), int(agree.sum())
        if not hits or hits < _AGREEING_SHARE * (hits + wrong.sum()):
            return 1, 0
        # Even two series of one mean differ by about the root of their sum.
        width = 2 * abs(stated - added)[agree].max() + max(2 * self.rounding, 1)
        each = (width / np.sqrt(2 * np.pi * (stated + added)[agree])).clip(max=1)
        log_chance = np.log(each).sum() + math.log(math.comb(rows, hits))
        return math.exp(min(log_chance, 0)), hits * (not wrong.any() and 2 * hits > rows)

    def is_close(self, whole: int, parts: Sequence[int]) -> bool:
        """Rounding can leave no room for proof, and the sum still be too near to ignore."""
        stated, added = self.people[:, whole], self.people[:, parts].sum(axis=1)
        misses = 2 * abs(stated - added) + max(2 * self.rounding, 1)
        each = (misses / np.sqrt(2 * np.pi * (stated + added + 1)))[stated + added > 0]
        is_shown = stated.sum() > self.slack[:, [whole, *parts]].sum()
        return bool(is_shown and np.log(each).sum() < math.log(_SUSPECT / len(self.sizes)))

    def twins(self, series: list[int]) -> list[int]:
        """Those that a later one repeats figure for figure, as a region's only site does."""
        again = np.array(series)[pd.DataFrame(self.people[:, series].T).duplicated(keep="last")]
        least = _ROUNDED_WHOLE / len(series) ** 2
        return [x for x in again if np.ptp(self.people[:, x]) and self.chance(x, [x])[0] < least]

    def repeating(self, series: list[int]) -> list[int]:
        """Series that equal all the others together, as subtotals or further breakdowns would."""
        large = sorted(series, key=lambda at: -self.sizes[at])
        people, rows = self.people[:, series].sum(axis=1), len(self.people)
        scatter = self.rounding * math.sqrt(len(series) / 3)
        least = 10 * scatter if rows > 2 else _TELLING_PEOPLE * (1 + scatter)
        # Breakdowns of the same people stand one after another.
        reach = self.sizes[series].cumsum()
        half, third = (int(abs(n * reach - reach[-1]).argmin()) + 1 for n in (2, 3))
        fews = [large[:n] for n in (1, 3, 4)] + [[large[0], at] for at in large[1:]]
        tried = [(few, 2) for few in (*fews, min(series[half:], series[:half], key=len))]
        for few, times in tried + [(series[:third], 3)] * (third > 1 and rows > 3 * bool(scatter)):
            gaps = people - times * self.people[:, few].sum(axis=1)
            is_near = abs(gaps).max() <= 4 * scatter and abs(gaps.sum()) <= 3 * scatter * rows**0.5
            is_few = len(series) > max(2 * len(few) - (not self.rounding), 2)
            if is_near and is_few and people.mean() > least:
                return few if times == 2 else series[third:]
        return []

    def groups(self, whole: int, parts: list[int]) -> Iterator[list[int]]:
        """The parts that a total might cover: all, the likeliest run, or those that a fit picks."""
        yield parts
        reach = np.pad(self.busiest[:, parts].cumsum(axis=1), ((0, 0), (1, 0)))
        own, overall = self.busiest[:, [whole]], reach.sum(axis=0)
        ends = np.searchsorted((overall[1:] + overall[:-1]) / 2, overall + own.sum())
        misses = abs(reach[:, ends] - reach - own).sum(axis=0)
        for start in np.argsort(misses)[:2]:
            yield parts[start : ends[start]]
        is_worth_it = len(parts) <= _FEW_PARTS or whole in self.explained
        if is_worth_it and len(self.people) > len(parts) + 2:
            weights = np.linalg.lstsq(self.people[:, parts], self.people[:, whole], rcond=None)[0]
            yield [part for part, weight in zip(parts, weights, strict=True) if weight > 0.5]
        elif len(parts) <= _MOST_COMBINED:
            # Too few rows for a fit. Every group is tried, and the best must beat so many tries.
            picks = np.indices([2] * len(parts)).reshape(len(parts), -1)
            misses = abs(self.busiest[:, parts] @ picks - own).sum(axis=0)
            best = [parts[at] for at in np.flatnonzero(picks[:, misses.argmin()])]
            yield from [best] * (self.chance(whole, best)[0] * len(misses) < _EXACT_WHOLE)


def _sums_found(
    figures: _Figures, named: Sequence[bool], candidates: Sequence[int]
) -> tuple[list[int], dict[int, list[int]], list[int]]:
    """The parts, the parts of each series that seems a sum, and those sums that lack proof."""
    parts: list[int] = []
    found, unproved = {}, []
    # The smallest first, so that a total meets its parts before it.
    for at in sorted(candidates, key=lambda at: (figures.sizes[at], named[at])):
        groups = figures.groups(at, parts) if parts else ()
        tried = [(*figures.chance(at, x), x) for x in groups if len(x) > (not named[at])]
        chance, rows, group = min(tried, key=lambda each: (each[0], -each[1]), default=(1, 0, []))
        if named[at] and (chance < 1 or rows):
            found[at] = group
        elif chance < _SUBTOTAL or (rows > 1 and figures.is_close(at, group)):
            found[at] = group
            unproved += [at] * (chance >= _SUBTOTAL or rows < _FEWEST_ROWS)
        elif not named[at]:
            parts = sorted([*parts, at])
    return parts, found, unproved


def find_sums(
    names: list[str], people: Floats, cells: Texts, inner: Collection[str] = (), *, disjoint: bool
) -> Sums:
    """`people` has a column for each series, in the file's order, and was read from `cells`.

    `disjoint` series, such as places, overlap only as totals or if `inner`: set under another.
    """
    slack = each(cells, leeway, float).max()
    figures = _Figures(people[:: len(people) // _MOST_ROWS + 1], slack)
    series = [at for at, name in enumerate(names) if not words.OF_WHICH.begin(name)]
    if len(series) < 2:
        return Sums([names[at] for at in series] or names, None, len(series or names) == 1, [])
    # A word that every name has tells none apart.
    plain = [at for at in series if not is_total(names[at])] or series
    named, sizes = [at not in plain for at in range(len(names))], figures.sizes
    top = max(series, key=lambda at: (sizes[at], named[at]))
    twins = figures.twins(plain)
    parts, found, unproved = _sums_found(figures, named, [x for x in series if x not in twins])
    # With no subtotal in sight, one pair of twins is taken for two sites.
    (unproved if found or twins[1:] else parts).extend(twins)

    def is_whole_of(group: list[int]) -> bool:
        chance, rows = figures.chance(top, group)
        # Only a close fit can prove that the series left out of it are subtotals.
        if named[top] and ({*unproved} <= {*group} or not figures.rounding):
            return bool(group) and (chance < 1 or rows > 0)
        limit = _ROUNDED_WHOLE if figures.rounding or slack or not rows else _EXACT_WHOLE
        return len(group) > 1 and rows != 1 and chance < limit

    # If it takes them all to reach the whole, none is a subtotal, whatever it happens to equal.
    choices = [[at for at in x if at != top] for x in (plain, sorted(parts + unproved), parts)]
    if reaching := [group for group in choices if is_whole_of(group)]:
        best = min(reaching, key=lambda group: abs(sizes[top] - sizes[group].sum()))
        return Sums([names[at] for at in best], names[top], True, [])
    uncovered = [at for at in parts if not any(at in group for group in found.values())]
    if again := figures.repeating(parts) or (uncovered[2:] and figures.repeating(uncovered)):
        parts, unproved = [at for at in parts if at not in again], unproved + again
    odd = [at for at in uncovered if names[at] in inner or words.RECOUNT(names[at])]
    if len(odd) < len(parts):
        parts, unproved = [at for at in parts if at not in odd], unproved + odd
    specific = [at for at in parts if not words.OTHER.begin(names[at])]
    is_lone = [at for at in specific if words.could_name_whole(names[at])] == [top] != specific
    if is_lone and (figures.people[:, [top]] >= figures.people[:, parts]).all():
        parts, unproved = [at for at in parts if at != top], [*unproved, top]
    # The largest may be a whole that overlapping groups exceed, unless other subtotals hold them.
    is_held = not uncovered and not {*parts} <= {*found.get(top, ())}
    says_everyone = named[top] and words.names_everyone(names[top])
    is_subtotal = top in found and (is_held or (disjoint and not says_everyone))
    has_whole = not is_subtotal and (named[top] or (top in found and top not in unproved))
    doubtful = [at for at in series if at in unproved or (named[at] and at not in found)]
    doubts = [names[at] for at in doubtful if not (has_whole and at == top)]
    # Parts that exceed a whole overlap, so even a doubtful one checks them.
    has_whole |= is_lone and top in unproved and sizes[parts].sum() > sizes[top]
    return Sums([names[at] for at in parts], names[top] if has_whole else None, False, doubts)
