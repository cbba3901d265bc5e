"""Where macsim finds its own files and keeps its caches."""

import os
from pathlib import Path

from platformdirs import user_cache_path

_PACKAGE = Path(__file__).resolve().parent
# A wheel carries app.py, pages/ and data/ inside the package; a checkout has them beside it.
ROOT = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parent
DATA = ROOT / "data"


def results_folder() -> Path:
    """A folder of its own, because clearing and trimming delete whatever is in it."""
    return Path(os.environ.get("MACSIM_CACHE_DIR") or user_cache_path("macsim")) / "macsim-results"


def kernels_folder() -> Path:
    return Path(os.environ.get("MACSIM_KERNEL_DIR") or user_cache_path("macsim")) / "macsim-kernels"
