"""Shares of arrivals that add up to 100%."""

from collections.abc import Collection, Mapping
from math import fsum

import numpy as np

from macsim.arrivals.fit import rounded_parts
from macsim.errors import InputError
from macsim.reading.sheets.cells import quote
from macsim.reading.sites.table import SitesTable
from macsim.reading.sites.values import read_column
from macsim.scenario.editing import change
from macsim.scenario.schema import Scenario
from macsim.scenario.schema.checks import name_key

_SHARE_DECIMALS = 4


def shares_that_fit(table: SitesTable, kept: Collection[int]) -> dict[int, str]:
    """New shares for the rows that are not `kept`, in proportion, so that all add up to 100%."""
    texts = [row.get("share", "").strip() for row in table.rows.values()]
    shares = {}
    for row, text, value in zip(table.rows, texts, read_column("share", texts), strict=True):
        if value is not None and not (isinstance(value, float) and value >= 0):
            raise InputError(f"The share {quote(text)} is not a percentage. Mend it first.")
        shares[row] = value or 0.0
    room = round(1 - fsum(shares[row] for row in kept), 9)
    others = {row: share for row, share in shares.items() if row not in kept and share}
    if room < 0 or (room and not others):
        raise InputError("No other site has a share that could make up 100%. Give one a share.")
    if not others:
        return {}
    parts = np.array(list(others.values()))
    reached = np.minimum(np.round(np.cumsum(parts) / parts.sum() * room, _SHARE_DECIMALS), room)
    reached[-1] = room
    fitted = np.diff(reached, prepend=0)
    return {row: f"{100 * share:.9g}%" for row, share in zip(others, fitted, strict=True)}


def with_shares(scenario: Scenario, shares: Mapping[str, float]) -> Scenario:
    """The scenario with a history's shares, which must cover each of its islands."""
    by_name = {name_key(name): share for name, share in shares.items()}
    for site in scenario.sites:
        if not site.mainland and name_key(site.name) not in by_name:
            remedy = "Give the sites the same names in both."
            raise InputError(f"The history has no counts for {quote(site.name)}. {remedy}")
    parts = np.array([0 if s.mainland else by_name[name_key(s.name)] for s in scenario.sites])
    if not parts.any():
        raise InputError("Nobody arrived at these islands in the window. Choose other dates.")
    sites = [
        site.model_dump() | {"share": share}
        for site, share in zip(scenario.sites, rounded_parts(parts), strict=True)
    ]
    return change(scenario, {"sites": sites})
