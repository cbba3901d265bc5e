"""A history from a pandas Series, taken as it is."""

import numpy as np
import pandas as pd

from macsim import maxima
from macsim.arrivals.series import History
from macsim.arrivals.steps import find_step
from macsim.errors import InputError
from macsim.reading.sheets.arrays import Mask

_FIRST_YEAR, _LAST_YEAR = 1900, 2199


def history_of(series: "pd.Series[float]") -> History:
    """Counts indexed by each day, week or month's first day. One missing or NaN is unknown."""
    if isinstance(index := series.index, pd.PeriodIndex):
        index = index.to_timestamp()
    if index.empty:
        raise InputError("history: is empty. Give counts indexed by date.")
    if index.inferred_type not in ("datetime64", "datetime", "date") or index.hasnans:
        raise InputError("history: its index is not all dates. Convert it with pandas.to_datetime.")
    series = series.infer_objects().set_axis(pd.DatetimeIndex(index).tz_localize(None)).sort_index()
    if series.dtype.kind not in "iuf":
        remedy = "Convert them with pandas.to_numeric."
        raise InputError(f"history: its values are not all numbers. {remedy}")
    days = series.index.to_numpy().astype("datetime64[D]")
    counts, years = series.to_numpy(float, na_value=np.nan), pd.DatetimeIndex(series.index).year

    def refuse(wrong: Mask, why: str) -> None:
        if wrong.any():
            raise InputError(f"history: {days[wrong][0]} {why}.")

    wrong = (years < _FIRST_YEAR) | (years > _LAST_YEAR)
    refuse(wrong, f"is out of range. Give dates from {_FIRST_YEAR} to {_LAST_YEAR}")
    refuse(pd.Index(days).duplicated(), "is there twice. Give one count for each date")
    wrong = (counts < 0) | (counts > maxima.PEOPLE)
    refuse(wrong, f"has a count out of range. Give 0 to {maxima.PEOPLE:,}, or NaN")
    step = find_step(days)
    edges = step.edges(days)
    wrong = ~np.isin(days, edges[:-1])
    refuse(wrong, f"is not the first day of its {step.name}. Index each count by its first day")
    by_step = np.full(len(edges) - 1, np.nan)
    by_step[np.searchsorted(edges, days)] = counts
    return History("history", step, edges, by_step, (), np.zeros((len(by_step), 0))).window()
