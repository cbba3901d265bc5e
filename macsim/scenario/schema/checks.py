"""For faults that involve more than one value. Each check names its key and the remedy."""

import unicodedata

SUM_TOLERANCE = 1e-6


class KeyFaultError(ValueError):
    """A fault at `path`, below the table being checked."""

    def __init__(self, path: tuple[str | int, ...], message: str) -> None:
        super().__init__(message)
        self.path = path


def name_key(name: str) -> str:
    """What two names share if a reader would take them for the same."""
    return unicodedata.normalize("NFC", name).strip().casefold()


def require(holds: object, message: str, *path: str | int) -> None:
    if not holds:
        raise KeyFaultError(path, message)
