from macsim.engine.policy import Control
from macsim.reports.shocks.ranking import stress_grid
from macsim.scenario.setup import Setup
from macsim.studies.stress import stress_test
from tests.networks import case


def labels(values):
    setup = Setup(case("tiny", values), 20)
    return [row[0] for row in stress_grid(setup.scenario, stress_test(setup, Control())).rows]


def test_a_shock_on_top_of_events_says_so_in_its_row():
    base, *shocks = labels({"events": [{"period": 2, "arrivals_factor": 2}]})
    assert base == "Your events alone"
    assert {label.partition("\n")[2] for label in shocks} == {"as well as your events"}
    assert "events" not in "".join(labels({}))
