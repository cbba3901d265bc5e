"""How a file is laid out. Guessing fills this value in, and applying it needs no guess."""

from typing import Annotated, Literal, Self

import tomli_w
from pydantic import Field, ValidationError

from macsim import maxima
from macsim.errors import InputError
from macsim.language import tr
from macsim.scenario.files import parse_toml
from macsim.scenario.schema.entries import Table

LAYOUT_FORMAT = 1

Role = Literal[
    "date", "year", "quarter", "month", "week", "day", "reported",
    "count", "total", "site", "split", "nothing",
]  # fmt: skip
DATE_PARTS: tuple[Role, ...] = ("year", "quarter", "month", "week", "day")
Month = Annotated[int, Field(ge=1, le=12)]
Position = Annotated[int, Field(ge=1, le=maxima.TABLE_CELLS)]


class _Part(Table):
    def changed(self, **fields: object) -> Self:
        return self.model_copy(update=fields)


class Area(_Part):
    """A table in a sheet: its header's rows, from 1, its width, and its last row if more follow."""

    sheet: str = ""
    header: tuple[Position, ...] = Field(default=(), max_length=4)
    width: Position
    last: Position | None = None


class Frame(_Part):
    """Where the figures are. Several areas are stacked, and gain a column for the sheet's name.
    If they are `titled`, they also gain one for the line above each that names its year.

    From column `across_from` on, the headers are labels such as dates. Those columns are turned
    into rows, so that each header row becomes a column. Those named in `kept_down` are not.
    """

    areas: tuple[Area, ...] = Field(min_length=1)
    sheets_left_out: tuple[str, ...] = ()
    across_from: Position | None = None
    kept_down: tuple[str, ...] = ()
    titled: bool = False


class Dates(_Part):
    """What a date means. `marks` is the day of its step that it names; "after" is the next.

    `year` is for months that have none. A year that `starts` later than January is fiscal.
    Ranges that are `so_far` run from the year's start, and are dated by their ends.
    """

    day_first: bool = True
    swapped: bool = False
    marks: Literal["first", "last", "after"] = "first"
    hours_ahead: float = Field(default=0, ge=-12, le=14)
    year: int | None = Field(default=None, ge=1900, le=2200)
    starts: Month = 1
    named_by_end: bool = False
    so_far: bool = False
    numerals: Literal["months", "quarters"] = "months"
    # Weeks are ISO's, unless they are counted from each 1 January.
    weeks: Literal["new-year"] | None = None


class Split(_Part):
    """The labels of a column: those added up, the one that is their total, and the rest."""

    column: str
    added: tuple[str, ...] = Field(min_length=1)
    total: str | None = None
    left_out: tuple[str, ...] = ()


class Layout(_Part):
    """A running count that `restarts` does so in that month. `remedies` answer rows' faults."""

    layout_format: Literal[1] = 1
    frame: Frame
    columns: dict[str, Role]
    written_once: tuple[str, ...] = ()
    # Labels that are indented over several columns. The first of these takes them all.
    indented: tuple[str, ...] | None = None
    dates: Dates = Dates()
    splits: tuple[Split, ...] = ()
    running: bool = False
    restarts: Month | None = None
    remedies: dict[str, str] = Field(default_factory=dict)

    @property
    def total(self) -> str | None:
        """The column that checks the counts."""
        return next(iter(self.named("total")), None)

    @property
    def figures(self) -> list[str]:
        """The columns of counts, and then their total."""
        return [*self.named("count"), *self.named("total")[:1]]

    def named(self, *roles: Role) -> list[str]:
        return [name for name, role in self.columns.items() if role in roles]


def layout_to_toml(layout: Layout) -> str:
    return tomli_w.dumps(layout.model_dump(exclude_none=True))


def parse_layout(data: bytes, source: str) -> Layout:
    tables = parse_toml(data, source, maxima.SCENARIO_BYTES)
    version = tables.get("layout_format")
    if not isinstance(version, int):
        raise InputError.at(source, tr("is not a layout. Choose a file that was saved as one."))
    if version > LAYOUT_FORMAT:
        raise InputError.at(source, tr("was written by a newer macsim. Upgrade macsim to open it."))
    try:
        return Layout.model_validate(tables)
    except ValidationError as error:
        key = ".".join(map(str, error.errors()[0]["loc"]))
        fault = tr("{key} is missing or not valid. Mend it, or save the layout anew.", key=key)
        raise InputError.at(source, fault) from None
