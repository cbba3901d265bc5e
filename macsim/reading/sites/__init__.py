"""The network as a table: to edit, to download as a template and to upload."""

from macsim.reading.sites.applying import with_sites
from macsim.reading.sites.shares import shares_that_fit, with_shares
from macsim.reading.sites.table import FIELDS, SitesError, SitesTable, heading, site_cells
from macsim.reading.sites.upload import read_sites
from macsim.reading.sites.vocabulary import YES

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
