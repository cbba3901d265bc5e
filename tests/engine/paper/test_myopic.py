import json

import pytest

from benchmarks.networks import case_futures
from macsim.engine.methods import train
from macsim.engine.model import build_model
from macsim.engine.paper import search
from macsim.engine.policy import Control
from macsim.scenario.editing import change
from tests.audit import audit
from tests.engine import enumeration
from tests.networks import CASES, case, ledger_of, random_scenario, with_random_limit


def myopic_score(scenario, prices, state, action):
    received = sum(choice.moved for choice in action)
    left_out = 0
    for site, centre, choice in zip(scenario.sites, state, action, strict=True):
        residents = centre.residents + (received if site.mainland else -choice.moved)
        left_out += max(residents - centre.places - centre.pending - choice.ordered, 0)
    crowding = enumeration.exactly(scenario.costs.alpha2) * left_out
    return enumeration.spending(prices, action) + crowding


def check_against_enumeration(scenario, periods):
    model, prices = build_model(scenario), enumeration.place_costs(scenario)
    policy = train("myopic", scenario, model, 1, Control())
    ledger = ledger_of(scenario, "myopic", futures=1)
    for period in periods:
        state = enumeration.state_of(ledger.centres[0, period])
        actions = enumeration.feasible_actions(scenario, state)
        # Steps that move nobody more than one step fewer does are the same action.
        distinct = {tuple(choice[2:] for choice in action): action for action in actions[::-1]}
        best = min(
            distinct.values(),
            key=lambda action: (
                myopic_score(scenario, prices, state, action),
                sum(choice.ordered + choice.moved for choice in action),
                [(-choice.units, -choice.steps) for choice in action],
            ),
        )
        arrivals = ledger.arrivals[0, period]
        assert enumeration.decision(policy, period, state, arrivals, 0, actions) == best


@pytest.mark.parametrize("seed", range(60))
def test_it_takes_the_best_of_all_actions_with_the_tie_rule(seed):
    scenario = random_scenario(seed, islands=1 + seed % 3, periods=8, extensions=seed % 2)
    check_against_enumeration(scenario, [0, 3, 6])


@pytest.mark.parametrize("seed", range(30))
def test_it_takes_the_best_of_all_that_the_money_allows(seed):
    scenario = random_scenario(seed, islands=1 + seed % 3, periods=8)
    generous = {"costs.alpha1": 1, "costs.alpha2": 10, "expansion.budget": 2000}
    check_against_enumeration(with_random_limit(change(scenario, generous), seed), [0, 2, 5])


def test_it_takes_the_best_of_all_actions_on_five_islands():
    check_against_enumeration(case("aegean-2020", {"expansion.budget": 350}), [0, 4])


@pytest.mark.parametrize(
    ("alpha1", "mainland_position", "ordered"),
    [(0, 0, [50, 0, 0]), (0, 2, [50, 0, 0]), (3, 0, [0] * 3)],
)
def test_ties_go_to_doing_less_and_then_to_the_site_listed_first(
    alpha1, mainland_position, ordered
):
    crowded = {"capacity": 100, "population": 300}
    sites = [{"name": name, "share": 0.5} | crowded for name in "AB"]
    sites.insert(mainland_position, {"name": "Mainland", "mainland": True} | crowded)
    values = {"costs.alpha1": alpha1, "costs.mainland_ratio": 1, "expansion.budget": 50}
    ledger = ledger_of(case("tiny", values | {"sites": sites}), "myopic", futures=1)
    assert ledger.ordered[0, 0].tolist() == ordered
    assert not ledger.transferred[0, 0].any()


@pytest.mark.parametrize("name", sorted(path.stem for path in CASES.glob("*.toml")))
def test_it_matches_the_reference_cost(name):
    ledger = ledger_of(case(name), "myopic", totals=case_futures(name))
    reference = json.loads((CASES / f"{name}.reference.json").read_text())["myopic_on_futures"]
    assert ledger.cost.sum() / len(ledger.cost) == pytest.approx(reference, rel=0.05)


@pytest.mark.parametrize("name", ["aegean-2020", "aegean-2023", "tight"])
def test_the_short_search_of_large_networks_is_nearly_as_good(name, monkeypatch):
    full = ledger_of(case(name), "myopic").cost.sum()
    monkeypatch.setattr(search, "EXACT_ISLANDS", 0)
    assert ledger_of(case(name), "myopic").cost.sum() == pytest.approx(full, rel=0.02)


def test_the_largest_network_keeps_the_rules():
    values = {"expansion.max_units": 10, "expansion.budget": 10**7, "transfers.max_steps": 20}
    values |= {"transfers.step_percent": 2.5, "transfers.boat_capacity": 9000, "costs.alpha2": 3}
    scenario = change(random_scenario(3, islands=99, periods=4), values | {"costs.alpha1": 2})
    ledger = ledger_of(scenario, "myopic", futures=2)
    audit(scenario, ledger)
    assert ledger.ordered.any()
    assert ledger.transferred.any()
