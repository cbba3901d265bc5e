"""A scenario's inputs in words: each one's label, and its value with its unit."""

import datetime as dt
from typing import Any

from macsim.language import formats, marktr, tr, trc, trn
from macsim.reports.kit.words import MILLION, day, in_series, people, places, weeks
from macsim.scenario.editing import input_for
from macsim.scenario.names import scenario_name, scenario_notes, shown_name
from macsim.scenario.schema import Scenario

# An input's unit, as it stands in brackets after a label. Other units go without saying.
_UNITS = (
    marktr("people"),
    marktr("places"),
    marktr("people a period"),
    marktr("places a period"),
    marktr("periods"),
    marktr("weeks"),
    marktr("years"),
    marktr("°N"),
    marktr("°E"),
)


def _is_in_weeks(key: str) -> bool:
    return key.endswith("delay") or key in ("periods", "look_beyond")


def uncounted(key: str) -> int:
    """What to take off a value before showing it: the horizon's last period only closes it."""
    return int(key == "periods")


def _with_unit(value: float, unit: str) -> str:
    match unit:
        case "%":
            return formats.percent(value / 100, 10)
        case "€":
            return formats.euros(value)
        case "people":
            return people(value)
        case "places":
            return places(value)
        case "weeks":
            return weeks(value)
        case "years":
            return trn("{count} year", "{count} years", value)
        case "periods":
            return trn("{count} period", "{count} periods", value)
        case "units":
            return trn("{count} unit", "{count} units", value)
        case "steps":
            return trn("{count} step", "{count} steps", value)
        case "people a period":
            return trn("{count} person a period", "{count} people a period", value)
        case "places a period":
            return trn("{count} place a period", "{count} places a period", value)
        case "°N" | "°E":
            return f"{formats.number(value)} {tr(unit)}"
    return formats.number(value)


def setting(scenario: Scenario, key: str, value: Any) -> str:
    """An input's value with its unit. Periods are told in weeks."""
    if value is None or value == "":
        return trc("the value of an input", "none")
    if _is_in_weeks(key):
        return weeks((value - uncounted(key)) * scenario.weeks_per_period)
    if key.endswith(".share"):
        return formats.percent(value, 4)
    if isinstance(value, bool):
        return tr("yes") if value else tr("no")
    if isinstance(value, tuple):
        rows = value if isinstance(value[0], tuple) else [value]
        chances = key.endswith(("probabilities", "transitions"))
        said = ([formats.percent(x, 4) if chances else formats.number(x) for x in r] for r in rows)
        return in_series(map(" / ".join, said))
    if isinstance(value, dt.date):
        return day(value)
    if not isinstance(value, int | float):
        shown = {scenario.name: scenario_name(scenario), scenario.notes: scenario_notes(scenario)}
        return shown.get(value, str(value))
    if key.endswith("spending_limit") and value >= MILLION:
        return tr("€{number} million", number=value / MILLION)
    return _with_unit(value, input_for(key).unit)


def without_unit(scenario: Scenario, key: str, value: Any) -> str:
    """For a value that comes before another, whose unit then serves both: from 9 to 3 weeks."""
    if value is None or input_for(key).unit in ("", "%", "€"):
        return setting(scenario, key, value)
    return formats.number((value - uncounted(key)) * shown_as(scenario, key)[1])


def input_label(scenario: Scenario, key: str) -> str:
    """The label of an input; for `sites.NAME.KEY`, with the site's name."""
    site = key.removeprefix("sites.").rpartition(".")[0] if key.startswith("sites.") else ""
    label = tr(input_for(key).label)
    return f"{shown_name(scenario, site)}: {label}" if site else label


def shown_as(scenario: Scenario, key: str) -> tuple[str, float]:
    """The label with its unit, and what to multiply values by, for weeks or millions."""
    label, unit = input_label(scenario, key), input_for(key).unit
    if _is_in_weeks(key):
        return f"{label} ({tr('weeks')})", scenario.weeks_per_period
    if key.endswith("spending_limit"):
        return f"{label} ({tr('€ millions')})", 1 / MILLION
    if unit in _UNITS:
        return f"{label} ({tr(unit)})", 1
    return (f"{label} ({unit})" if unit in ("%", "€") else label), 1
