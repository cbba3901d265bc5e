from macsim.engine.policy import Control
from macsim.language import choice, retell
from macsim.scenario.setup import Setup
from macsim.studies.replication import run_methods
from tests.networks import case


def test_a_method_that_is_left_out_names_all_that_it_lacks_in_a_planners_words():
    prices = {"prices.island_place": 100, "prices.mainland_place": 100, "prices.transfer": 1}
    setup = Setup(case("tiny"), 20).changed(
        prices | {"expansion.spending_limit": 5000, "prices.running_night": 2}
    )
    runs, refusals = run_methods(setup, ("lookup",), Control())
    assert not runs
    assert refusals["lookup"] == "It can't plan for a spending limit and running costs."
    with choice.using("el"):
        assert "όριο δαπανών και δαπάνες λειτουργίας" in retell(refusals["lookup"])
