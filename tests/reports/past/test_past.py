import datetime as dt

import numpy as np
import pandas as pd

from macsim.arrivals.fit import fit_forecast
from macsim.reading.history.reader import read_history
from macsim.reports.past.backtest import coverage_sentence, own_record
from macsim.reports.past.outlook import fan_chart
from tests.networks import case


def test_the_fan_keeps_its_worst_futures_off_the_axis_but_in_the_data():
    history = read_history(b"month,n\n2023-01,900\n2023-02,1400\n2023-03,1100\n2023-04,1700", "f")
    scenario, start = case("aegean-2023"), dt.date(2023, 9, 4)
    chart = fan_chart(scenario, fit_forecast(history), start, np.array([2000]))
    assert chart.data["p75"].max() < chart.figure.layout.yaxis.range[1] < chart.data["p95"].max()
    assert "The pale band goes on" in chart.note
    # No line is drawn across the months that nobody counted.
    assert np.isnan(chart.figure.data[-1].y[-2])
    assert chart.figure.data[-1].y[-1] == 2000


def test_the_record_is_that_of_the_chosen_forecast_over_the_longest_span():
    rows = [
        (weeks, kind, real, 0, top if weeks == 57 else 0)
        for weeks in (12, 57)
        for kind, top in {"drifting": 9, "persistent": 5, "independent": 2}.items()
        for real in range(1, 11)
    ]
    record = pd.DataFrame(rows, columns=["weeks", "forecast", "real", "p05", "p95"])
    assert own_record(record, "drifting").startswith(
        "The drifting forecast's range has been about right"
    )
    assert own_record(record, "drifting").endswith(
        "10 past start dates in this series, it did 90% of the time."
    )
    assert "too narrow, so the real risk is wider" in own_record(record, "persistent")
    assert coverage_sentence(record).endswith("50% with persistence, and 20% with neither.")
