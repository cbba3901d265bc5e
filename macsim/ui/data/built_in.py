"""The series of arrivals that come with the dashboard."""

from typing import NamedTuple

from macsim.language import marktr

_BY_ROUTE = "monthly-sea-arrivals.csv"


class Series(NamedTuple):
    file: str
    column: str
    covers: str


BUILT_IN = {
    marktr("Greece"): Series(
        "monthly-greece-arrivals.csv", "arrivals", marktr("UNHCR's count for all Greece")
    ),
    marktr("Eastern Mediterranean"): Series(
        _BY_ROUTE,
        "eastern_mediterranean",
        marktr("Frontex's detections on the whole Eastern Mediterranean route"),
    ),
    marktr("Central Mediterranean"): Series(
        _BY_ROUTE,
        "central_mediterranean",
        marktr("Frontex's detections on the whole Central Mediterranean route"),
    ),
    marktr("Western Mediterranean"): Series(
        _BY_ROUTE,
        "western_mediterranean",
        marktr("Frontex's detections on the whole Western Mediterranean route"),
    ),
    marktr("Western African"): Series(
        _BY_ROUTE,
        "western_african",
        marktr("Frontex's detections on the whole Western African route"),
    ),
}
