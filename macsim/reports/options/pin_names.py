"""The names that macsim gives to options. They are stored in English, and shown translated."""

from collections.abc import Collection
from itertools import count

from macsim.language import marktr, tr
from macsim.studies.pinned import NOT_PINNED, NOW

WITHOUT_EVENTS = marktr("Without events")
_NUMBERED = marktr("Option {number}")


def spare(taken: Collection[str]) -> str:
    names = (_NUMBERED.format(number=number) for number in count(1))
    return next(name for name in names if name not in taken)


def _translated(name: str) -> str:
    number = name.rpartition(" ")[2]
    if number.isdecimal() and name == _NUMBERED.format(number=number):
        return tr(_NUMBERED, number=number)
    return tr(name) if name in (NOW, NOT_PINNED, WITHOUT_EVENTS) else name


def shown(names: Collection[str]) -> dict[str, str]:
    """By stored name. One stays in English if the user has given its translation to another."""
    return {name: name if (own := _translated(name)) in names else own for name in names}
