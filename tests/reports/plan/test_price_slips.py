import pytest

from macsim.reports.plan.slips import slips
from macsim.scenario.editing import change
from macsim.scenario.files import load_scenario


@pytest.mark.parametrize(
    ("place", "night", "said"),
    [(14_300, 35, None), (14_300, 9_500, "€9,500"), (18.5, 35, "€18.50")],
)
def test_a_night_that_costs_nearly_a_place_is_questioned(place, night, said):
    prices = {"prices.island_place": place, "prices.running_night": night}
    found = slips(change(load_scenario(), prices))
    assert [said in each for each in found] == [True] * bool(said)
