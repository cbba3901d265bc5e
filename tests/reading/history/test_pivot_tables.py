"""Labels in several columns, with subtotals in rows of their own."""

import numpy as np
import pytest

from macsim.reading.history.questions import OpenQuestionsError
from macsim.reading.history.reader import read_history
from tests.reading.saving import as_text

MONTHS = [f"2023-{month:02}" for month in range(1, 13)]
# A subtotal's outer and inner label.
SUBTOTALS = [("{} Total", ""), ("Σύνολο {}", ""), ("{}", "Total"), ("{}", ""), ("{}", "{} Total")]
# A user who wants everybody counted, and is never asked whether to trust a total.
EVERYBODY = {"site": "all", "split": "all", "gaps": "zero"}


def pivot(seed, subtotal, *, has_total, missing=0):
    """A table and its right total. Its grand total has `missing` more people in each month."""
    random = np.random.default_rng(seed)
    is_written_once, is_wide, is_crossed = random.integers(2, size=3)
    header, unit = [("Region", "Sector"), ("Office", "Unit")][seed % 2], random.choice([1, 5])
    rows, exact = [], 0
    for outer in ("North", "South", "East"):
        people = random.integers(50, 900, (3 if is_crossed else random.integers(2, 5), 12))
        for at, own in enumerate(people):
            inner = f"Post {'ABCD'[at]}" + ("" if is_crossed else outer[0])
            rows.append(["" if is_written_once and at else outer, inner, own, True])
        rows.append([*(text.format(outer) for text in subtotal), people.sum(axis=0), False])
        exact += people.sum(axis=0)
    rows += [["Grand Total", "", exact + missing, False]] * has_total
    for row in rows:
        row[2] = (row[2] / unit).round().astype(int) * unit
    right = sum(own.sum() for *_, own, is_part in rows if is_part)
    if is_wide:
        return as_text([[*header, *MONTHS], *([a, b, *own] for a, b, own, _ in rows)]), right
    long = [[month, a, b, own[at]] for at, month in enumerate(MONTHS) for a, b, own, _ in rows]
    return as_text([["Month", *header, "Arrivals"], *long]), right


@pytest.mark.parametrize("has_total", [False, True])
@pytest.mark.parametrize("subtotal", SUBTOTALS)
def test_subtotals_are_never_counted_with_their_parts(subtotal, has_total):
    for seed in range(6):
        data, right = pivot(seed, subtotal, has_total=has_total)
        history = read_history(data, "f", EVERYBODY)
        assert history.total == right, seed
        assert "Not given" not in history.sites


@pytest.mark.parametrize("subtotal", SUBTOTALS)
def test_a_grand_total_with_no_inner_label_checks_the_result(subtotal):
    for seed in range(4):
        data, _ = pivot(seed, subtotal, has_total=True, missing=400)
        with pytest.raises(OpenQuestionsError) as asked:
            read_history(data, "f", EVERYBODY)
        assert [each.key for each in asked.value.open] == ["totals"], seed
