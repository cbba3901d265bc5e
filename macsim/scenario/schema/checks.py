"""For faults that involve more than one value. Each check names its key and the remedy."""

import unicodedata

from macsim.errors import InputError
from macsim.language import tr

_SUM_TOLERANCE = 1e-6


class KeyFaultError(InputError):
    """A fault at `path`, below the table being checked."""

    def __init__(self, path: tuple[str | int, ...], message: str) -> None:
        super().__init__(message)
        self.path = path


def name_key(name: str) -> str:
    """What two names share if a reader would take them for the same."""
    return unicodedata.normalize("NFC", name).strip().casefold()


def require(holds: object, message: str, /, *path: str | int, **values: object) -> None:
    """`message` is only marked: checks run at every move of a slider, and nearly all hold."""
    if not holds:
        raise KeyFaultError(path, tr(message, **values))


def require_sum_of_one(total: float, message: str, *path: str | int) -> None:
    require(abs(total - 1) <= _SUM_TOLERANCE, message, *path, total=float(f"{total:.7g}"))
