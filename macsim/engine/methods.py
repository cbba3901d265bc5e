"""The methods by name."""

from importlib import import_module
from types import ModuleType

from macsim.engine.model import Model
from macsim.engine.policy import Control, Policy
from macsim.errors import InputError, suggest
from macsim.language import marktr
from macsim.scenario.schema import Scenario

# Each is a module of the engine with a function `train`, of the same arguments as the one below.
_MODULES = {
    "adp": "adp",
    "myopic": "paper.myopic",
    "lookup": "paper.lookup",
    "basis": "paper.basis",
    "exact": "yardsticks.exact",
    "threshold": "yardsticks.threshold",
}
METHODS = tuple(_MODULES)
_TRAINED_AS_IN_THE_PAPER = ("lookup", "basis")


def check_method(method: str) -> None:
    if method not in METHODS:
        raise InputError(f"method: '{method}' is not known. {suggest(method, METHODS)}")


def beyond_reach(method: str, scenario: Scenario) -> dict[str, str]:
    """What the scenario has that the method can't plan for: each one's name, and its remedy."""
    found: list[tuple[object, str, str]] = []
    if method in (*_TRAINED_AS_IN_THE_PAPER, "exact"):
        drift = scenario.arrivals.carry_over
        found += [
            (drift, marktr("drifting arrivals"), "set arrivals.carry_over to 0"),
            (scenario.events, marktr("events"), "remove them"),
        ]
    if method in _TRAINED_AS_IN_THE_PAPER:
        building, prices = scenario.expansion, scenario.prices
        found += [
            (building.spending_limit is not None, marktr("a spending limit"), "remove it"),
            (scenario.has_emergency_places, marktr("emergency places"), "remove them"),
            (prices.running_night, marktr("running costs"), "remove prices.running_night"),
            (building.life_years, marktr("a place's life"), "remove expansion.life_years"),
        ]
    return {name: remedy for is_used, name, remedy in found if is_used}


def check_suits(method: str, scenario: Scenario) -> None:
    for name, remedy in beyond_reach(method, scenario).items():
        raise InputError(f"method: '{method}' can't plan for {name}. Use 'adp', or {remedy}.")


def load(method: str) -> ModuleType:
    """Imported on demand, so that nobody waits for the kernels of a method they don't use."""
    check_method(method)
    return import_module(f"macsim.engine.{_MODULES[method]}")


def train(method: str, scenario: Scenario, model: Model, seed: int, control: Control) -> Policy:
    check_suits(method, scenario)
    policy: Policy = load(method).train(scenario, model, seed, control)
    return policy
