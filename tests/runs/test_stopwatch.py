from macsim.engine.policy import Control
from macsim.runs import stopwatch


def test_a_pause_in_the_queue_is_no_part_of_the_time(monkeypatch):
    spans, heard = [100], []
    monkeypatch.setattr(stopwatch, "work_seconds", lambda: sum(spans))

    def pause(done):
        heard.append(done)
        spans.append(60)

    watch = stopwatch.Stopwatch(Control(pause))
    watch.control.map(spans.append, [2, 3])
    assert (watch.seconds(), heard) == (5, [0.5, 1])
