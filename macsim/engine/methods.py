"""The methods by name."""

from importlib import import_module
from types import ModuleType

from macsim.engine.model import Model
from macsim.engine.policy import Control, Policy
from macsim.errors import InputError, suggest
from macsim.language import marktr, tr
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


def check_suits(method: str, scenario: Scenario) -> None:
    papers, steady = _TRAINED_AS_IN_THE_PAPER, (*_TRAINED_AS_IN_THE_PAPER, "exact")
    extensions = [
        (
            scenario.arrivals.carry_over,
            steady,
            marktr(
                "method: '{method}' can't plan for drifting arrivals. Use 'adp', or set "
                "arrivals.carry_over to 0."
            ),
        ),
        (
            scenario.events,
            steady,
            marktr("method: '{method}' can't plan for events. Use 'adp', or remove them."),
        ),
        (
            scenario.expansion.spending_limit is not None,
            papers,
            marktr("method: '{method}' can't plan for a spending limit. Use 'adp', or remove it."),
        ),
        (
            scenario.has_emergency_places,
            papers,
            marktr(
                "method: '{method}' can't plan for emergency places. Use 'adp', or remove them."
            ),
        ),
        (
            scenario.prices.running_night,
            papers,
            marktr(
                "method: '{method}' can't plan for running costs. Use 'adp', or remove "
                "prices.running_night."
            ),
        ),
        (
            scenario.expansion.life_years,
            papers,
            marktr(
                "method: '{method}' can't plan for a place's life. Use 'adp', or remove "
                "expansion.life_years."
            ),
        ),
    ]
    for is_used, refusing, refusal in extensions:
        if is_used and method in refusing:
            raise InputError(tr(refusal, method=method))


def load(method: str) -> ModuleType:
    """Imported on demand, so that nobody waits for the kernels of a method they don't use."""
    check_method(method)
    return import_module(f"macsim.engine.{_MODULES[method]}")


def train(method: str, scenario: Scenario, model: Model, seed: int, control: Control) -> Policy:
    check_suits(method, scenario)
    policy: Policy = load(method).train(scenario, model, seed, control)
    return policy
