"""Places that stand empty while people go without one. It is read from the ledger alone."""

import numpy as np

from macsim.language import tr
from macsim.reports.kit.words import about
from macsim.reports.plan.peaks import peaks
from macsim.runs.run import Run
from macsim.scenario.names import site_name

# Fewer empty places than this share of the people without one would explain little.
_WORTH_SAYING = 0.25
# The futures round the 1-in-10 line, as percentiles of people without a place.
_BAD_FUTURES = 80


def empty_at_the_peak(plan: Run) -> str | None:
    """For the site with the most, on the date of the headline's first figure."""
    usual, severe = peaks(plan)
    people, period = usual if usual.people else severe
    centres, crowding = plan.ledger.centres[:, period - 1], plan.without_place[:, period - 1]
    if not usual.people:
        centres = centres[crowding >= max(np.percentile(crowding, _BAD_FUTURES), 1)]
    if not people:
        return None
    empty = np.median(centres["places"] - centres["residents"], axis=0)
    if empty.max() < max(_WORTH_SAYING * people, 2):
        return None
    name, places = site_name(plan.scenario.sites[int(empty.argmax())]), about(round(empty.max()))
    return tr("At the peak, {site} has {places} empty places.", site=name, places=places)
