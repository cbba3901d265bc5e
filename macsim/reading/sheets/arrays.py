"""Cells as arrays. A long column has few distinct texts, so each is read only once."""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import DTypeLike, NDArray

Texts: TypeAlias = NDArray[np.object_]
Days: TypeAlias = NDArray[np.datetime64]
Mask: TypeAlias = NDArray[np.bool_]
Ints: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]


def coded(cells: Texts) -> tuple[NDArray[np.intp], Texts]:
    """Each cell's position among the distinct texts, and those in the order they first stand."""
    # Equal cells are nearly always one object, and its address is quicker to hash than its text.
    objects, addresses = pd.factorize(np.frombuffer(cells.tobytes(), np.intp), size_hint=1024)
    one_of_each = np.empty(len(addresses), np.intp)
    one_of_each[objects] = np.arange(len(cells))
    codes, texts = pd.factorize(cells[one_of_each])
    return codes[objects], np.asarray(texts)


def texts_in(cells: Texts) -> Texts:
    return coded(cells)[1]


def each(cells: Texts, read: Callable[[str], object], dtype: DTypeLike = bool) -> NDArray[Any]:
    """What `read` makes of each cell."""
    codes, distinct = coded(cells.ravel())
    return np.array([*map(read, distinct)], dtype)[codes].reshape(cells.shape)


def numbers(cells: Texts, read: Callable[[str], int | None]) -> Ints:
    """0 where a cell holds none."""
    return each(cells, lambda text: read(text) or 0, np.int64)


def groups(columns: Sequence[Ints]) -> Ints:
    """A number for each set of rows that agree in all of these columns."""
    group = np.zeros(len(columns[0]), np.int64)
    for codes in columns:
        group = pd.factorize(group * (np.ptp(codes) + 1) + codes - codes.min())[0]
    return group
