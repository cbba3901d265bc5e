"""Writing files so that a failure leaves neither half a file nor a mix of old and new ones."""

import uuid
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path


def write_whole(files: Mapping[Path, bytes]) -> None:
    """Write all the files or none. An OSError has the file at fault as its `filename`.

    A lone file is replaced in one step, so a reader finds the old one or the new one at any time.
    """
    drafts = {path: path.with_name(f".{uuid.uuid4().hex}.part") for path in files}
    try:
        for path, data in files.items():
            with _blaming(path):
                path.parent.mkdir(parents=True, exist_ok=True)
                drafts[path].write_bytes(data)
        with ExitStack() as replacements:
            for path, draft in drafts.items():
                with _blaming(path):
                    if len(files) > 1:
                        replacements.enter_context(_restored_on_failure(path))
                    draft.replace(path)
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


@contextmanager
def _blaming(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), str(path)) from error


@contextmanager
def _restored_on_failure(path: Path) -> Iterator[None]:
    # Under a name that can be recognised, since it stays there if it can't be moved back.
    old = path.with_name(f"{path.name}.{uuid.uuid4().hex[:8]}.old")
    existed = path.exists()
    try:
        if path.is_file():
            path.replace(old)
        yield
    except BaseException:
        with suppress(OSError):
            if existed:
                old.replace(path)
            else:
                path.unlink()
        raise
    with suppress(OSError):
        old.unlink()
