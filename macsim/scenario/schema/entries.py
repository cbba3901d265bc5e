"""The building blocks of the schema: value types, and one declaration for each input."""

import datetime as dt
import unicodedata
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from macsim import maxima
from macsim.errors import InputError
from macsim.language import tr
from macsim.maxima import PERCENT_DECIMALS

NAME_LENGTH = 120
PEOPLE = (0, maxima.PEOPLE)


def _number(value: object) -> object:
    if isinstance(value, bool | str | bytes):
        raise InputError(
            tr(
                "must be a number, not {given}. Write it without quotes.",
                given=repr(str(value)[:40]),
            )
        )
    return value


def _one_line(text: str) -> str:
    if any(unicodedata.category(letter) in ("Cc", "Cs", "Zl", "Zp") for letter in text):
        raise InputError(
            tr("must be plain text on one line. Remove line breaks and control codes.")
        )
    return text


def _filled(text: str) -> str:
    if not text.strip():
        raise InputError(tr("is empty. Give it a name."))
    return text


def _date(value: object) -> object:
    if not isinstance(value, dt.date | str):
        raise InputError(tr("must be a date. Write it as 2024-01-31."))
    return value


def _plausible(day: dt.date) -> dt.date:
    if not 1900 <= day.year <= 2200:
        raise InputError(
            tr("must be between the years 1900 and 2200, not {given}.", given=str(day))
        )
    return day


Whole = Annotated[int, BeforeValidator(_number)]
Real = Annotated[float, BeforeValidator(_number)]
Percent = Annotated[Real, AfterValidator(lambda value: round(value, PERCENT_DECIMALS))]
Chance = Annotated[float, Field(ge=0, le=1), BeforeValidator(_number)]
Text = Annotated[str, Field(max_length=500), AfterValidator(_one_line)]
Name = Annotated[
    str, Field(max_length=NAME_LENGTH), AfterValidator(_one_line), AfterValidator(_filled)
]
Day = Annotated[dt.date, BeforeValidator(_date), AfterValidator(_plausible)]


class Table(BaseModel):
    """A table of the scenario file: frozen, finite, and with no unknown keys."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


def entry(
    label: str,
    meaning: str,
    *,
    unit: str = "",
    limits: tuple[float, float] | None = None,
    slider: tuple[float, float, float] | None = None,
    default: object = ...,
) -> Any:
    """Declare an input. `slider` is its everyday range and step, inside its `limits`."""
    low, high = limits or (None, None)
    extra: dict[str, Any] = {"unit": unit, "limits": limits, "slider": slider}
    return Field(
        default, title=label, description=meaning, ge=low, le=high, json_schema_extra=extra
    )
