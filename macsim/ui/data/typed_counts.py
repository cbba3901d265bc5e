"""Recent arrivals, typed into boxes. They are then read as a file would be.

The browser keeps what is typed in English as it is, and any other language's count in plain digits.
"""

import csv
import datetime as dt
import io
from math import isnan
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from macsim.errors import InputError
from macsim.language import formats, marktr, tr, trc
from macsim.language.choice import codes, current, load, using
from macsim.reading.sheets.cells import is_blank, parse_figures
from macsim.reports.kit import words
from macsim.ui import widgets
from macsim.ui.callbacks import while_drawn
from macsim.ui.storage import counts, store, unreadable
from macsim.ui.typed_boxes import read_people

NAME = marktr("typed counts")
_BOXES, _ACROSS = 12, 6
_MONTHS, _WEEKS = marktr("By month"), marktr("By week")
_STEP, _WEEKDAY, _UNUSED = "typed-by", "typed-weekday", "typed-unused"


def are_named_in(notes: str) -> bool:
    """Notes stay in the language in which the plan was made."""
    return any(load(code).translations.gettext(NAME) in notes for code in codes())


def _months(today: dt.date) -> dict[str, str]:
    """Whole months before today, latest first: each one's label, and its date."""
    months = pd.period_range(end=pd.Period(today, "M") - 1, periods=_BOXES)[::-1]
    return {words.short_month(month.start_time.date()): str(month) for month in months}


def _weeks(today: dt.date, weekday: int) -> dict[str, str]:
    """The same for whole weeks that start on a weekday."""
    unfinished = today - dt.timedelta(days=(today.weekday() - weekday) % 7)
    firsts = (unfinished - dt.timedelta(weeks=back) for back in range(1, _BOXES + 1))
    return {tr("From {first:d MMM}", first=first): str(first) for first in firsts}


def _filled(steps: dict[str, str]) -> list[tuple[str, str]]:
    typed = counts.kept().all()
    return [(date, typed[date]) for date in sorted(steps.values()) if date in typed]


def _typed_weekdays(today: dt.date) -> list[int]:
    """The weekdays whose weeks have counts. The one with the latest count is first."""
    latest = {day: rows[-1] for day in range(7) if (rows := _filled(_weeks(today, day)))}
    return sorted(latest, key=latest.__getitem__, reverse=True)


def _weekday(today: dt.date) -> int:
    """The boxes follow the counts, since a count must stay with the days that it was typed for."""
    chosen: int = st.session_state.get(_WEEKDAY, [*_typed_weekdays(today), today.weekday()][0])
    return chosen


def _as_file(steps: dict[str, str]) -> bytes | None:
    """The filled boxes as a CSV file, if there are any."""
    rows, file = _filled(steps), io.StringIO()
    csv.writer(file, delimiter="\t").writerows([("date", "arrivals"), *rows])
    return file.getvalue().encode() if rows else None


def recalled(today: dt.date) -> bytes | None:
    """What the browser kept of the months, or else the weeks, before today."""
    return _as_file(_months(today)) or _as_file(_weeks(today, _weekday(today)))


def _as_kept(label: str, typed: str) -> tuple[str, InputError | None]:
    """The text to keep, which is none if the language refuses what was typed, and then why."""
    if not formats.has_decimal_comma() or is_blank(typed.strip()):
        return typed.strip(), None
    try:
        return str(read_people(label, typed)), None
    except InputError as problem:
        return "", problem


def _as_shown(steps: dict[str, str]) -> dict[str, str]:
    """By date. A text with a point or a comma is written anew as the number that it is read as."""
    kept = dict(_filled(steps))
    if not kept or not formats.has_decimal_comma():
        return kept
    numbers = parse_figures(np.array([*kept.values()], object))
    return {
        date: text if isnan(number) or not {*text} & {*".,"} else formats.number(number)
        for (date, text), number in zip(kept.items(), numbers, strict=True)
    }


def _note_edit(date: str, key: str, step: str, language: str) -> None:
    # The language may have changed since the box was drawn.
    with using(language):
        counts.kept().edits[date], _ = _as_kept("", st.session_state[key])
    st.session_state[_UNUSED] = True
    # The boxes must not change under the typing.
    st.session_state[_STEP] = step
    if step == _WEEKS:
        st.session_state[_WEEKDAY] = dt.date.fromisoformat(date).weekday()


def _choice(name: str, value: object) -> dict[str, Any]:
    """For a widget that shows `value`, which follows the counts until the user chooses."""
    key = f"{name}-{value}"
    return {
        "key": key,
        "on_change": while_drawn(lambda: st.session_state.update({name: st.session_state[key]})),
    }


def _ask_steps(today: dt.date) -> tuple[str, dict[str, str]]:
    weekdays, weekday = _typed_weekdays(today), _weekday(today)
    step = st.session_state.get(
        _STEP, _WEEKS if weekdays and not _filled(_months(today)) else _MONTHS
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.segmented_control(
            trc("of arrivals", "Counts"),
            (_MONTHS, _WEEKS),
            format_func=tr,
            default=step,
            required=True,
            label_visibility="collapsed",
            **_choice(_STEP, step),
        )
        if step == _MONTHS:
            return step, _months(today)
        days = [today + dt.timedelta(day - today.weekday()) for day in range(7)]
        st.selectbox(
            tr("Weeks start on"),
            range(7),
            weekday,
            format_func=[formats.date(day, "cccc") for day in days].__getitem__,
            width=160,
            **_choice(_WEEKDAY, weekday),
        )
        for other in weekdays:
            if other != weekday:
                widgets.note(tr("You also have counts for weeks from {day:EEEE}.", day=days[other]))
    return step, _weeks(today, weekday)


def _say_if_kept(kept: counts.KeptCounts) -> None:
    if kept.slot.problem:
        warning = tr(
            "The counts kept in this browser can't be read, and have been left as they are. Until "
            "you discard them, new counts won't last past a reload."
        )
        unreadable.draw(kept.slot, warning, "stored-counts.json", kept.slot.discard)
    elif kept.slot.blocked:
        widgets.warning(
            tr("This browser's storage is blocked or full, so new counts won't last past a reload.")
        )
    else:
        widgets.note(tr("This browser keeps them for next time."))


def _boxes(step: str, steps: dict[str, str]) -> list[InputError]:
    """Returns what is wrong with them."""
    kept, shown, language = counts.kept().all(), _as_shown(steps), current().code
    problems = []
    for index, (label, date) in enumerate(steps.items()):
        if not index % _ACROSS:
            columns = st.columns(_ACROSS, gap="xsmall", width=660)
        key = f"typed-count-{date}-{language}"
        if (typed := st.session_state.get(key, "")) != shown.get(date, ""):
            text, problem = _as_kept(label, typed)
            if text != kept.get(date, ""):
                st.session_state[key] = shown.get(date, "")
            elif problem:
                problems.append(problem)
        columns[index % _ACROSS].text_input(
            label, key=key, on_change=while_drawn(_note_edit), args=(date, key, step, language)
        )
    return problems


def ask(today: dt.date) -> bytes | None:
    """Draw the boxes. Returns a CSV file of them when the user is done."""
    kept = counts.kept()
    store.watch(lambda: (kept.all(), kept.slot.blocked, kept.slot.problem))
    step, steps = _ask_steps(today)
    widgets.note(
        tr(
            "Arrivals at all your sites together, latest first. Give at least three months or nine "
            "weeks, and a year if you can."
        )
    )
    problems = _boxes(step, steps)
    with st.container():
        for problem in problems:
            widgets.error(problem)
        _say_if_kept(kept)
    if not st.button(tr("Use these counts"), "use-counts", type="primary") or problems:
        return None
    if not (file := _as_file(steps)):
        widgets.error(tr("The boxes are empty. Type the latest counts first."))
    st.session_state.pop(_UNUSED, None)
    return file


def warn_if_unused(today: dt.date) -> None:
    """The popover can be closed without its button, and the page would go on with other counts."""
    if st.session_state.get(_UNUSED) and recalled(today):
        widgets.warning(
            tr(
                "What you typed is not in use yet. Open “Type recent counts”, and press “Use "
                "these counts” below the boxes."
            )
        )
