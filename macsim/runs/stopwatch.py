"""How long some work took, without the time for which the queue paused it."""

from macsim.engine.clock import work_seconds
from macsim.engine.policy import Control


class Stopwatch:
    """It starts at once. Give the work its `control`, since a report of progress may pause."""

    def __init__(self, control: Control) -> None:
        self._report, self._began = control.progress, work_seconds()
        self.control = Control(self._progress, control.mapper)

    def _progress(self, done: float) -> None:
        paused = work_seconds()
        self._report(done)
        self._began += work_seconds() - paused

    def seconds(self) -> float:
        return work_seconds() - self._began
