"""The network as a table: to edit, to download as a template and to upload."""

from macsim.reading.sites.applying import shares_that_fit as shares_that_fit
from macsim.reading.sites.applying import with_shares as with_shares
from macsim.reading.sites.applying import with_sites as with_sites
from macsim.reading.sites.table import SitesError as SitesError
from macsim.reading.sites.table import SitesTable as SitesTable
from macsim.reading.sites.table import site_cells as site_cells
from macsim.reading.sites.upload import read_sites as read_sites
from macsim.reading.sites.vocabulary import FIELDS as FIELDS
from macsim.reading.sites.vocabulary import YES as YES
from macsim.reading.sites.vocabulary import heading as heading
