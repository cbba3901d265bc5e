"""The network as a table: to edit, to download as a template and to upload."""

from macsim.reading.sites.applying import shares_that_fit, with_shares, with_sites
from macsim.reading.sites.table import SitesError, SitesTable, site_cells
from macsim.reading.sites.upload import read_sites
from macsim.reading.sites.vocabulary import FIELDS, YES, heading

__all__ = [
    "FIELDS",
    "YES",
    "SitesError",
    "SitesTable",
    "heading",
    "read_sites",
    "shares_that_fit",
    "site_cells",
    "with_shares",
    "with_sites",
]
