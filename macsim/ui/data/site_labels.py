"""What the sites' columns and boxes are called on the page. Files use `reading.sites.heading`."""

from macsim.language import marktr, tr
from macsim.reading.sites import FIELDS
from macsim.reports.kit import words
from macsim.scenario.schema import Scenario

_BOXES = {
    "name": marktr("{site} site"),
    "mainland": marktr("{site} mainland"),
    "capacity": marktr("{site} places"),
    "population": marktr("{site} residents"),
    "share": marktr("{site} share of arrivals"),
    "departure_percent": marktr("{site} departures"),
    "delay": marktr("{site} own delay"),
    "max_capacity": marktr("{site} ceiling"),
    "pending_places": marktr("{site} being built"),
    "pending_opens": marktr("{site} opens in period"),
    "latitude": marktr("{site} latitude"),
    "longitude": marktr("{site} longitude"),
    "emergency_places": marktr("{site} emergency places"),
}


def field_label(key: str) -> str:
    label = tr(FIELDS[key].label)
    return tr("{label} (periods)", label=label) if FIELDS[key].unit == "periods" else label


def column_label(scenario: Scenario, key: str) -> str:
    if key == "departure_percent":
        return tr("Departures (% in {weeks})", weeks=words.weeks(scenario.weeks_per_period))
    return tr("Share of arrivals (%)") if key == "share" else field_label(key)


def box_label(site: str, key: str) -> str:
    """For screen readers."""
    return tr(_BOXES[key], site=site)
