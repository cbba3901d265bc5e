"""A name for the code that a stored thing came from, so that no edit leaves a stale one in use."""

import hashlib
from collections.abc import Collection
from importlib.metadata import version
from pathlib import Path

PACKAGE = Path(__file__).parent
# Named by what is left out, so that a new or moved file is covered without anyone's doing.
# Imports run one way, so nothing in these can reach a result, or a kernel.
ABOVE_RESULTS = ("bundled", "commands", "ui", "reports")
ABOVE_KERNELS = (*ABOVE_RESULTS, "studies", "runs", "reading")


def sources(left_out: Collection[str]) -> list[Path]:
    found = [path.relative_to(PACKAGE) for path in PACKAGE.rglob("*.py")]
    return sorted((path for path in found if path.parts[0] not in left_out), key=Path.as_posix)


def fingerprint(left_out: Collection[str], libraries: Collection[str]) -> str:
    digest = hashlib.sha256(" ".join(map(version, libraries)).encode())
    for path in sources(left_out):
        digest.update(path.as_posix().encode())
        digest.update((PACKAGE / path).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]
