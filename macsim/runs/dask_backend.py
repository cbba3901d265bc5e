"""joblib's Dask backend, mended where it would mislead or hang. Importing this needs Dask."""

from collections.abc import Callable
from typing import Any

from distributed import Client, KilledWorker
from joblib._dask import DaskDistributedBackend

__all__ = ["Backend", "Client", "KilledWorker"]


class Backend(DaskDistributedBackend):  # type: ignore[misc]
    def effective_n_jobs(self, n_jobs: int) -> int:
        # Given 1, as by a cluster of one thread, joblib would run everything on this machine.
        return max(2, int(super().effective_n_jobs(n_jobs)))

    def submit(self, func: Any, callback: Callable[[Any], None]) -> Any:
        # The original never calls back for a task that Dask gave up on, and so waits for ever.
        future = self.client.submit(_call_each, func.items, pure=False)
        future.add_done_callback(callback)
        return future

    def retrieve_result_callback(self, out: Any) -> Any:
        return out.result()


def _call_each(calls: list[Any]) -> list[Any]:
    return [function(*arguments, **keywords) for function, arguments, keywords in calls]
