"""Messages: whole sentences with named placeholders, looked up in the catalogue in use."""

import datetime as dt
from collections.abc import Callable, Mapping
from functools import partial
from numbers import Real
from string import Formatter
from typing import Any

from macsim.language import formats
from macsim.language.choice import current


class Message(str):
    """Text that can be told again in another language: see `retell`."""

    tell: Callable[[], str]

    def __reduce__(self) -> tuple[Any, ...]:
        return _message, (self.tell,)

    def __deepcopy__(self, memo: object) -> "Message":
        return self


def _message(tell: Callable[[], str]) -> str:
    message = Message(tell())
    message.tell = tell
    return message


def _written(value: Any, pattern: str | None) -> str:
    if isinstance(value, dt.date):
        return formats.date(value, pattern or trc("a date in full", "d MMMM y"))
    if isinstance(value, Real):
        return formats.number(value)  # type: ignore[arg-type]
    if isinstance(value, list | tuple):
        return formats.listed(_written(each, pattern) for each in value)
    return str(retell(value) if isinstance(value, str) else value)


def _filled(text: str, values: Mapping[str, object]) -> str:
    if not values:
        return text
    filled = ""
    for literal, name, pattern, _ in Formatter().parse(text):
        # An abbreviation's full stop ends the sentence too.
        filled += literal.removeprefix(".") if filled.endswith(".") else literal
        filled += _written(values[name], pattern) if name else ""
    return filled


def _plain(context: str, text: str, values: Mapping[str, object]) -> str:
    translations = current().translations
    if context:
        return _filled(translations.pgettext(context, text), values)
    # gettext keeps a catalogue's header under the empty text.
    return _filled(text and translations.gettext(text), values)


def _counted(one: str, many: str, count: float, values: Mapping[str, object]) -> str:
    # gettext counts in integers, and a fraction takes a plural.
    form = current().translations.ngettext(one, many, 2 if count % 1 else int(count))
    return _filled(form, {"count": count, **values})


def _join(parts: tuple[str, ...], separator: str) -> str:
    return separator.join(map(retell, parts))


def tr(text: str, /, **values: object) -> str:
    """Translate, and fill in. Numbers, dates and lists are written as the language writes them.

    A date's placeholder may give a CLDR pattern, as in "{day:MMMM y}".
    """
    return _message(partial(_plain, "", text, values))


def trc(context: str, text: str, /, **values: object) -> str:
    """`tr` for a short text that could mean two things. The context tells the translator which."""
    return _message(partial(_plain, context, text, values))


def trn(one: str, many: str, count: float, /, **values: object) -> str:
    """`tr` for a text whose form depends on `{count}`. Give `count=` too to write it otherwise."""
    return _message(partial(_counted, one, many, count, values))


def marktr(text: str) -> str:
    """Put a constant in the catalogue. It stays English until it is passed to `tr`."""
    return text


def joined(*sentences: str | None, separator: str = " ") -> str:
    """Whole sentences in a row, less any that are empty."""
    return _message(partial(_join, tuple(filter(None, sentences)), separator))


def retell(text: str) -> str:
    """A message that was kept, or made on another thread, in the language now in use."""
    return _message(text.tell) if isinstance(text, Message) else text
