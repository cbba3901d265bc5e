import numpy as np

from macsim.reports.kit.shifts import shift
from macsim.reports.kit.words import euros
from macsim.runs.estimates import average, margin_of_change, middle, one_in_ten


def test_a_change_is_the_difference_of_the_figures_shown():
    moved = shift(np.full(50, 170_600_000), np.full(50, 151_400_000))
    assert (moved.signed(written=euros), moved.signed(in_percent=True)) == ("+€20 million", "+13%")
    assert shift(np.full(50, 40), np.zeros(50)).signed(in_percent=True) == "+40"
    assert shift(np.full(50, 12_440), np.full(50, 12_360)).signed() == "about the same"


def test_the_margin_covers_a_true_difference_of_nothing_about_19_times_in_20():
    random = np.random.default_rng(0)
    for statistic in (average, middle, one_in_ten):
        pairs = random.lognormal(size=(300, 2, 1000))
        covered = [
            abs(statistic(one) - statistic(other)) <= margin_of_change(one, other, statistic)
            for one, other in pairs
        ]
        assert 0.9 <= np.mean(covered) <= 0.99


def test_the_same_futures_show_a_change_that_other_futures_would_hide():
    base, others = 1000 * np.random.default_rng(1).lognormal(size=(2, 1000))
    assert shift(1.02 * base, base).is_clear
    assert not shift(1.02 * others, base).is_clear
