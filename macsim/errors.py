"""The one error that users are meant to see."""

from collections.abc import Sequence
from difflib import get_close_matches

from macsim.language import joined, retell, tr


class InputError(ValueError):
    """Bad input. The message names the cause and the remedy."""

    @staticmethod
    def at(where: str, *sentences: str) -> "InputError":
        """With the file, or the place in it, as a label."""
        return InputError(joined(where, joined(*sentences), separator=": "))

    def __str__(self) -> str:
        """In the language of whoever reads it, wherever it was raised."""
        match self.args:
            case [str(message)]:
                return retell(message)
        return super().__str__()


def suggest(word: str, known: Sequence[str]) -> str:
    """The remedy for an unknown word: the nearest known one, or else all of them."""
    spelt = {each.lower(): each for each in known}
    if nearest := get_close_matches(word[:100].lower(), spelt, n=1):
        return tr("Did you mean '{word}'?", word=spelt[nearest[0]])
    return tr("Choose from: {words}.", words=", ".join(known))
