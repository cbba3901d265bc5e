"""The experiments of the paper, taken relative to any scenario."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from macsim.engine.policy import Control
from macsim.errors import InputError
from macsim.language import joined, marktr, tr
from macsim.runs.estimates import Outcomes
from macsim.runs.solving import solve_all
from macsim.scenario.schema import Arrivals, Scenario
from macsim.scenario.setup import Setup

ALPHA1 = (0.5, 1.0, 2.0)
ALPHA2 = (1.0, 2.0, 3.0)
FEWER, BASE, MORE = marktr("Fewer arrivals"), marktr("As forecast"), marktr("More arrivals")
_CHANCE_MOVED = 0.1

# An α1, or so many weeks, places or percent, or else a name.
Setting = float | str
# The changes to the scenario that make each setting.
Settings = dict[Setting, dict[str, object]]


@dataclass(frozen=True)
class Experiment:
    """Each setting under each α2. If it makes no sense for the scenario, `skipped` says why."""

    name: str
    settings: tuple[Setting, ...] = ()
    outcomes: dict[tuple[Setting, float], Outcomes] = field(default_factory=dict)
    skipped: str = ""


class _SenselessError(InputError):
    """The experiment says nothing about this scenario."""


def _weights(scenario: Scenario) -> Settings:
    return {alpha1: {"costs.alpha1": alpha1} for alpha1 in ALPHA1}


def _need_building(scenario: Scenario) -> None:
    expansion = scenario.expansion
    if not expansion.max_units or expansion.budget < expansion.unit:
        raise _SenselessError(
            tr("Nothing can be built in this scenario, so there is nothing to test.")
        )


def scaled_delays(scenario: Scenario, factor: float) -> dict[str, object]:
    own = [site for site in scenario.sites if site.delay is not None]
    return {"expansion.delay": round(scenario.expansion.delay * factor)} | {
        f"sites.{site.name}.delay": round(scenario.delay_at(site) * factor) for site in own
    }


def _delay(scenario: Scenario) -> Settings:
    _need_building(scenario)
    delay, weeks = scenario.expansion.delay, scenario.weeks_per_period
    if not delay:
        raise _SenselessError(tr("The building delay is 0, and stays 0 when it is multiplied."))
    return {
        round(delay * factor) * weeks: scaled_delays(scenario, factor) for factor in (1 / 3, 1, 2)
    }


def _unit(scenario: Scenario) -> Settings:
    _need_building(scenario)
    unit = scenario.expansion.unit
    return {
        unit * factor: {"expansion.unit": unit * factor} | scaled_delays(scenario, factor)
        for factor in (1, 2, 4)
    }


def _transport(scenario: Scenario) -> Settings:
    transfers = scenario.transfers
    if not (transfers.step_percent and transfers.max_steps and transfers.boat_capacity):
        raise _SenselessError(
            tr("Nobody can be moved in this scenario, so there is nothing to test.")
        )
    steps = [transfers.step_percent * factor for factor in (1, 3, 6)]
    if steps[1] > 100:
        raise _SenselessError(tr("Three times this transport percentage would be more than 100%."))
    return {step: {"transfers.step_percent": step} for step in steps if step <= 100}


def _shifted(arrivals: Arrivals, chances: Sequence[float], *, upward: bool) -> list[float]:
    """Move chance from the middle levels, in proportion, to the highest or the lowest."""
    lowest, *middle, highest = sorted(range(len(chances)), key=arrivals.levels.__getitem__)
    available = sum(chances[level] for level in middle)
    moved, shifted = min(_CHANCE_MOVED, available), list(chances)
    for level in middle:
        shifted[level] *= 1 - moved / available if available else 1
    shifted[highest if upward else lowest] += moved
    return [min(round(chance, 12), 1.0) for chance in shifted]


def _demand(scenario: Scenario) -> Settings:
    arrivals = scenario.arrivals
    if len(arrivals.levels) < 3:
        raise _SenselessError(
            tr("It takes chance from the middle level, so it needs three levels.")
        )

    def setting(*, upward: bool) -> dict[str, object]:
        rows = [_shifted(arrivals, row, upward=upward) for row in arrivals.transitions or ()]
        first = _shifted(arrivals, arrivals.probabilities, upward=upward)
        return {"arrivals.probabilities": first, "arrivals.transitions": rows or None}

    if setting(upward=True) == setting(upward=False):
        raise _SenselessError(
            tr("It takes chance from the middle levels, and here they have none.")
        )
    return {FEWER: setting(upward=False), BASE: {}, MORE: setting(upward=True)}


DESIGNS: dict[str, Callable[[Scenario], Settings]] = {
    "weights": _weights,
    "delay": _delay,
    "unit": _unit,
    "transport": _transport,
    "demand": _demand,
}


def as_in_the_paper(setup: Setup) -> Setup:
    """The paper's arrivals don't drift, and its model has no events."""
    return setup.changed({"arrivals.carry_over": 0.0, "events": None})


def run_experiments(setup: Setup, names: Sequence[str], control: Control) -> list[Experiment]:
    """All their runs go in one batch, so that those they share are solved once."""
    setup = as_in_the_paper(setup)
    experiments: list[Experiment] = []
    setups: dict[tuple[str, Setting, float], Setup] = {}
    for name in names:
        try:
            settings = DESIGNS[name](setup.scenario)
            setups |= {
                (name, setting, alpha2): setup.changed(values | {"costs.alpha2": alpha2})
                for setting, values in settings.items()
                for alpha2 in ALPHA2
            }
            experiments.append(Experiment(name, tuple(settings)))
        except _SenselessError as reason:
            experiments.append(Experiment(name, skipped=str(reason)))
        except InputError as fault:
            why = joined(tr("It would go past a limit."), str(fault))
            experiments.append(Experiment(name, skipped=why))
    solved = dict(zip(setups, solve_all(list(setups.values()), "adp", control), strict=True))
    return [
        replace(each, outcomes={key[1:]: solved[key] for key in solved if key[0] == each.name})
        for each in experiments
    ]
