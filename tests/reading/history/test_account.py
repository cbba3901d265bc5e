"""Every figure ends in one place, and a table gives its right total or a question."""

import numpy as np
import pytest

from macsim.reading.history.questions import OpenQuestionsError
from macsim.reading.history.reader import read_history
from tests.reading.saving import as_text

# What a careful user would say. Any other question ends the reading, which is no fault.
SENSIBLE = {"blanks": "zero", "gaps": "zero", "outliers": "keep", "last-period": "keep"}


def drawn(seed):
    """A table, its right total, the sum of all its figures, and the unit they are rounded to."""
    random = np.random.default_rng(seed)

    def pick(*choices):
        return choices[random.integers(len(choices))]

    months, sites, unit = pick(3, 4, 6, 12, 18, 30), pick(3, 4, 6, 9, 14), pick(1, 1, 5, 10)
    sizes = np.exp(random.uniform(*pick((2, 4), (3, 7), (5, 6)), (sites, 1)))
    season = random.lognormal(0, 0.3, months) * random.lognormal(0, pick(0.1, 0.4), (sites, months))
    people = random.poisson(sizes * season) * (random.random((sites, months)) > pick(0, 0, 0.1))
    series = [(f"Place {chr(65 + n)}", row) for n, row in enumerate(people)]
    header, extra = pick("Island", "Nationality", "Kohde"), pick("", "", "subtotals", "overlap")
    whole = pick("Total", "All people", "Kaikki", *[""] * 2 * (extra != "overlap"))
    if extra == "subtotals" and sites > 3:
        half, name = sites // 2, pick("{} total", "{}")
        north = name.format("North"), people[:half].sum(axis=0)
        south = name.format("South"), people[half:].sum(axis=0)
        above, below = series[:half], series[half:]
        series = pick([*series, north, south], [north, *above, south, *below], [*series, north])
    elif extra == "overlap":
        header = "Group"
        series += [("Families", random.binomial(people.sum(axis=0), 0.3))]
    series += [(whole, people.sum(axis=0))] * bool(whole)
    if pick(0, 0, 1):
        series = [series[n] for n in random.permutation(len(series))]
    names = [name for name, _ in series]
    figures = (np.array([row for _, row in series]) / unit).round().astype(int) * unit
    cells, hole = figures.astype(object), pick(0, "", "-")
    cells[figures == 0] = hole
    dates, shape = [f"{2019 + n // 12}-{n % 12 + 1:02}" for n in range(months)], pick(0, 1, 2)
    if shape == 0:
        rows = [[dates[n], names[at], x] for (n, at), x in np.ndenumerate(cells.T) if x != ""]
        table = [["Month", header, "Arrivals"], *rows]
    elif shape == 1:
        table = [[header, *dates], *([x, *row] for x, row in zip(names, cells, strict=True))]
    else:
        table = [["Month", *names], *([x, *row] for x, row in zip(dates, cells.T, strict=True))]
    right = figures[[name.startswith("Place") for name in names]].sum()
    return as_text(table), right, figures.sum(), unit


def fault(seed, answers):
    data, right, everything, unit = drawn(seed)
    try:
        history = read_history(data, "f", SENSIBLE | answers)
    except OpenQuestionsError:
        return None
    assert history.total + sum(history.aside.values()) == everything
    # A group as small as the rounding can pass for one of a total's parts.
    room = (unit - 1) * len(history.counts) * any("checked against" in x for x in history.aside)
    return None if abs(history.total - right) <= room else (seed, history.total, int(right))


@pytest.mark.parametrize("seed", [1514, 5129, 7227, 10432, 20223, 20407])
def test_unnamed_subtotals_shuffled_in_a_short_table_are_not_counted_in_silence(seed):
    assert b"North" in drawn(seed)[0]
    assert fault(seed, {}) is None


@pytest.mark.parametrize("answers", [{}, {"repeats": "sum"}])
def test_a_table_gives_the_right_total_or_a_question(answers):
    seeds = range(20) if answers else range(40, 140)
    assert [*filter(None, (fault(seed, answers) for seed in seeds))] == []


def test_a_small_group_that_always_overshoots_the_total_is_not_taken_for_rounding():
    assert b"Families" in drawn(20011)[0]
    assert fault(20011, {}) is None
