"""Fill in a layout. It goes ahead on evidence, and asks where there is none."""

from typing import cast, get_args

import numpy as np
import pandas as pd

from macsim.errors import InputError, suggest
from macsim.language import tr
from macsim.reading.history import oddities
from macsim.reading.history.dating import days_of
from macsim.reading.history.guess import counted, date_columns, labels, place
from macsim.reading.history.guess.date_meaning import find_meaning
from macsim.reading.history.layout import DATE_PARTS, Layout, Role
from macsim.reading.history.questions import PLAIN_FORM, Interview
from macsim.reading.history.reshape import reshape, with_blanks_filled
from macsim.reading.sheets.cells import quote
from macsim.reading.sheets.header import Table


def _given_roles(table: Table, interview: Interview) -> dict[str, Role]:
    """From answers such as `role=site:Port`. No guess overrides these."""
    roles: dict[str, Role] = {}
    for answer in interview.given("role"):
        role, _, name = answer.partition(":")
        for word, known in (role, get_args(Role)), (name, table.names):
            if word not in known:
                fault = tr("{word} doesn't fit role=ROLE:COLUMN.", word=quote(word))
                raise InputError.at(table.where, fault, suggest(word, known))
        roles[name] = cast(Role, role)
    return roles


def guess_layout(interview: Interview) -> tuple[Table, Layout]:
    """The layout of the interview's sheets, and the table that its frame gives."""
    frame, interview.title = place.find_frame(interview)
    table = reshape(interview.sheets, frame)
    interview.frame, interview.table = frame, table
    roles = interview.roles = _given_roles(table, interview)
    date_columns.find_columns(table, interview)
    # A date, or a part of one, may stand once for several rows, as in a merged cell.
    dating = interview.named("date", *DATE_PARTS)
    merged = [name for name in dating if (table.column(name) == "").mean() >= 0.4]
    parts = interview.named(*DATE_PARTS)
    written_once = [name for name in parts if name in merged and len(parts) > 1]
    filled = with_blanks_filled(table, written_once)
    meaning = find_meaning(filled, interview)
    days = days_of(filled, roles, meaning)
    if np.isnat(days).all():
        raise InputError.at(table.where, tr("most dates can't be read."), tr(PLAIN_FORM))
    # Rows below a date written once are asked about later, but their labels belong in the layout.
    if interview.given("bad-dates") == ["above"] or {*merged} - {*parts}:
        days = pd.Series(days).ffill().to_numpy("datetime64[D]")
    dated, days = table.only(~np.isnat(days)), days[~np.isnat(days)]
    counted.find_columns(dated, interview)
    indented = labels.indented(dated, roles)
    written_once += [name for name in labels.written_once(dated, roles) if name not in indented]
    dated = with_blanks_filled(dated, written_once, indented)
    splits, do_repeats_add = labels.find_splits(dated, days, interview, bool(indented))
    layout = Layout(
        frame=frame,
        columns={name: roles.get(name, "nothing") for name in table.names},
        written_once=tuple(name for name in written_once if name in roles),
        indented=indented or None,
        dates=meaning,
        splits=splits,
        remedies={"repeats": "sum"} if do_repeats_add else {},
    )
    return table, oddities.with_running(layout, dated, days, interview)
