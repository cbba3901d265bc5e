"""Finding what macsim wrote in a plan's name or notes, which are stored as free text.

They were written in the language of whoever made the plan, so every language is tried.
"""

import datetime as dt
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache, partial
from string import Formatter
from typing import NamedTuple

from macsim.language import choice, formats, tr, trc
from macsim.reports.kit import words

_SAMPLE_YEAR, _SAMPLE_DAY = 1999, 28


class Found(NamedTuple):
    """The match has a group for each of the message's placeholders."""

    language: str
    match: re.Match[str]

    def day(self) -> dt.date | None:
        """Its `{date}`, unless somebody has made that a day that doesn't exist."""
        text = self.match["date"]
        *numbers, year = sorted(map(int, re.findall(r"\d+", text)))
        with choice.using(self.language):
            for date in _days(year, numbers):
                if words.day(date) == text:
                    return date
        return None


def _days(year: int, numbers: Sequence[int]) -> Iterator[dt.date]:
    for number in numbers:
        for month in range(1, 13):
            with suppress(ValueError):
                yield dt.date(year, month, number)


def _dates(*writers: Callable[[dt.date], str]) -> str:
    """A pattern for any date that one of these would write."""
    samples = [dt.date(_SAMPLE_YEAR, month, _SAMPLE_DAY) for month in range(1, 13)]
    pattern = "|".join(re.escape(write(sample)) for write in writers for sample in samples)
    return pattern.replace(str(_SAMPLE_YEAR), r"\d{4}").replace(str(_SAMPLE_DAY), r"\d{1,2}")


@cache
def _pattern(message: str, language: str) -> re.Pattern[str]:
    with choice.using(language):
        own = {"date": rf"(?P<date>{_dates(words.day)})(?P<remark> \([^()]*\))?", None: ""}
        return re.compile(
            "".join(
                re.escape(text) + own.get(name, f"(?P<{name}>.*?)")
                for text, name, _, _ in Formatter().parse(tr(message))
            )
        )


def find(messages: Sequence[str], text: str) -> Found | None:
    """One of these marked messages. Its `{date}` may have a `remark` in brackets after it."""
    for language in choice.codes() if text else ():
        for message in messages:
            if match := _pattern(message, language).search(text):
                return Found(language, match)
    return None


def _drift_ending() -> str:
    return trc("the end of a preset's name", ", drifting arrivals")


@cache
def _date_in_name(language: str) -> re.Pattern[str]:
    with choice.using(language):
        leads = trc("words that may lead up to a date in a plan's name", "from in").split()
        declined = partial(formats.date, pattern="MMMM y")
        dates = _dates(words.day, words.short_day, words.month, words.short_month, declined)
        lead, ending = "|".join(map(re.escape, leads)), re.escape(_drift_ending())
    return re.compile(rf"[, ]*\b(({lead}) )?({dates})(?!\w)({ending})?", re.IGNORECASE)


def without_dates(name: str) -> str:
    for language in choice.codes():
        name = _date_in_name(language).sub("", name)
    return name


def without_drift(name: str) -> str:
    for language in choice.codes():
        with choice.using(language):
            name = name.removesuffix(_drift_ending()) or name
    return name
