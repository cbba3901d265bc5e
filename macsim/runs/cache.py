"""Results kept on disk. An entry that can't be trusted or written is a miss, never a fault.

An entry is a SHA-256 checksum followed by a joblib dump. `joblib.Memory` would hand back damaged
arrays, and unpickle them before anyone could check.
"""

import hashlib
import io
import os
import shutil
import threading
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar
from weakref import WeakValueDictionary

import joblib
from cachetools import LRUCache

from macsim.engine.policy import Control
from macsim.errors import InputError
from macsim.fingerprint import ABOVE_RESULTS, fingerprint
from macsim.paths import results_folder
from macsim.saving import write_whole

Value = TypeVar("Value")

_DEFAULT_MEGABYTES = 500
_CHECKSUM_BYTES = 32
_WAIT_SECONDS = 0.05


VERSION = fingerprint(ABOVE_RESULTS, ("numba", "numpy", "highspy"))

_guard = threading.Lock()
# The latest entries that the disk could not take.
_recent: LRUCache[Path, bytes] = LRUCache(32 * 2**20, getsizeof=len)
_computing: WeakValueDictionary[Hashable, threading.Semaphore] = WeakValueDictionary()


@contextmanager
def one_at_a_time(key: Hashable, control: Control) -> Iterator[None]:
    """So that a caller who wants what another is computing waits for it."""
    with _guard:
        turn = _computing.setdefault(key, threading.Semaphore())
    wait_for(turn, control)
    try:
        yield
    finally:
        turn.release()


def cached(inputs: object, compute: Callable[[], Value], control: Control) -> Value:
    """The stored result for these inputs, or else a new one. Callers that overlap share one."""
    path = _path(inputs)
    with one_at_a_time(path, control):
        if (dump := _read(path)) is not None:
            stored: Value = joblib.load(io.BytesIO(dump))
            return stored
        value = compute()
        _write(path, value)
        return value


def is_cached(inputs: object) -> bool:
    return _read(_path(inputs)) is not None


def _path(inputs: object) -> Path:
    key = hashlib.sha256(repr((VERSION, inputs)).encode()).hexdigest()
    return results_folder() / f"{key}.joblib"


def wait_for(turn: threading.Semaphore, control: Control) -> None:
    """Acquire a semaphore, and let the caller give up meanwhile."""
    while not turn.acquire(timeout=_WAIT_SECONDS):
        control.progress(0)


def _checksum(path: Path, dump: bytes) -> bytes:
    # With the name in it, an entry copied over another doesn't pass for that one.
    return hashlib.sha256(path.name.encode() + dump).digest()


def _read(path: Path) -> bytes | None:
    with suppress(OSError):
        entry = path.read_bytes()
        if entry[:_CHECKSUM_BYTES] == _checksum(path, dump := entry[_CHECKSUM_BYTES:]):
            with suppress(OSError):
                os.utime(path)  # Trimming goes by last use.
            return dump
    with _guard:
        return _recent.get(path)


def _write(path: Path, value: Any) -> None:
    buffer = io.BytesIO()
    joblib.dump(value, buffer, compress=1)
    dump = buffer.getvalue()
    try:
        write_whole({path: _checksum(path, dump) + dump})
    except OSError:
        with _guard, suppress(ValueError):  # Too large for memory as well.
            _recent[path] = dump
    _trim()


def size_cap() -> int:
    text = os.environ.get("MACSIM_CACHE_MB") or str(_DEFAULT_MEGABYTES)
    if not text.isdecimal():
        raise InputError(f"MACSIM_CACHE_MB: is '{text}'. Make it a whole number of megabytes.")
    return int(text) * 2**20


def entries() -> dict[Path, os.stat_result]:
    found = {}
    with suppress(OSError):
        for path in results_folder().iterdir():
            with suppress(OSError):  # Another process may have trimmed it.
                found[path] = path.stat()
    return found


def _trim() -> None:
    room = size_cap()
    for path, status in sorted(entries().items(), key=lambda entry: -entry[1].st_mtime):
        room -= status.st_size
        if room < 0:
            with suppress(OSError):
                path.unlink()


def clear() -> None:
    with _guard:
        _recent.clear()
    shutil.rmtree(results_folder(), ignore_errors=True)
