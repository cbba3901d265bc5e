"""The one error that users are meant to see."""

from collections.abc import Sequence
from difflib import get_close_matches


class InputError(ValueError):
    """Bad input. The message names the cause and the remedy."""


def suggest(word: str, known: Sequence[str]) -> str:
    """The remedy for an unknown word: the nearest known one, or else all of them."""
    spelt = {each.lower(): each for each in known}
    if nearest := get_close_matches(word[:100].lower(), spelt, n=1):
        return f"Did you mean '{spelt[nearest[0]]}'?"
    return f"Choose from: {', '.join(known)}."
