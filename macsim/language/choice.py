"""The languages on offer, and which of them is in use.

That belongs to a user, never to the process. A new thread begins in English, so no work that users
share can depend on who asked first.
"""

import gettext
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from io import BytesIO
from pathlib import Path
from typing import NamedTuple

from babel import Locale
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po

ENGLISH = "en"
CATALOGUES = Path(__file__).with_name("catalogues")
# Of CLDR's kinds of English, this one writes both "a, b and c" and "Sep".
_ENGLISH_LOCALE = "en_CA"


class Language(NamedTuple):
    code: str
    locale: Locale
    translations: gettext.NullTranslations


_in_use: ContextVar[str | None] = ContextVar("language", default=None)
_finder: Callable[[], str | None] | None = None


def codes() -> list[str]:
    return [ENGLISH, *sorted(path.stem for path in CATALOGUES.glob("*.po"))]


def closest(tag: str | None) -> str | None:
    """The language on offer for a browser's tag, such as el-GR."""
    wanted = (tag or "").replace("-", "_").lower()
    offered = {code.lower(): code for code in codes()}
    return offered.get(wanted) or offered.get(wanted.partition("_")[0])


def locale_of(code: str) -> Locale:
    return Locale.parse(_ENGLISH_LOCALE if code == ENGLISH else code)


@cache
def load(code: str) -> Language:
    """Catalogues are compiled here, in memory, so that a checkout needs no build step."""
    if code == ENGLISH:
        return Language(code, locale_of(code), gettext.NullTranslations())
    compiled = BytesIO()
    with (CATALOGUES / f"{code}.po").open("rb") as file:
        write_mo(compiled, read_po(file, locale=code))
    compiled.seek(0)
    return Language(code, locale_of(code), gettext.GNUTranslations(compiled))


def current() -> Language:
    return load(_in_use.get() or (_finder and _finder()) or ENGLISH)


@contextmanager
def using(code: str) -> Iterator[None]:
    token = _in_use.set(code)
    try:
        yield
    finally:
        _in_use.reset(token)


def otherwise_ask(finder: Callable[[], str | None]) -> None:
    """For code that a framework calls outside any `using`. The finder tells whose thread it is."""
    global _finder
    _finder = finder
