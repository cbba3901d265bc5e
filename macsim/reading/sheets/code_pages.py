"""Which legacy encoding a text is in: the one under which its words could be spelt so.

A table may hold only two or three such words, too few for a detector that counts letters.
"""

import re
from itertools import islice
from typing import NamedTuple

from macsim.language import joined, marktr, tr

_SAMPLE_BYTES, _SAMPLE_RUNS = 2**20, 200
# Bytes below 64 are never half of a letter, in any of these encodings.
_RUN = re.compile(rb"[\x40-\xff]+")
_WORD = re.compile(r"(?:[A-Za-z]|[^\x00-\x7f\s–—‘’“”„«»€£°…·•§№×±†‡²、。（）])+")
_HAN = "\u4e00-\u9fff"


class CodePage(NamedTuple):
    name: str
    spelling: re.Pattern[str]


def _latin(name: str, letters: str, never: str = "(?!)") -> CodePage:
    """Accents stand among plain letters, and seldom three in a row."""
    word = rf"(?!.*([^a-z]{{3}}|{never}))((?=.*[a-z])[a-z{letters}]+|[àèéó])"
    return CodePage(name, re.compile(word, re.IGNORECASE))


def _cased(lower: str, upper: str) -> str:
    return f"([{upper}]?[{lower}]+|[{upper}]+)"


_CYRILLIC = "(?i:(?=.*[аеиоуыэюяіїєъ]))" + _cased("а-яёіїєґјљњћђџ", "А-ЯЁІЇЄҐЈЉЊЋЂЏ")
_GREEK_VOWELS = "αεηιουωάέήίόύώ"
_GREEK = (
    # Short words may be abbreviations. Longer ones end in a vowel, ν or ς.
    rf"(?i:(?=.*[{_GREEK_VOWELS}])(?=.{{2,4}}$|.+[{_GREEK_VOWELS}νσ]$|[ηοή]$))(?!.*ς.)"
    # A Latin capital is often typed for its Greek twin.
    + "([ABEZHIKMNOPTYX](?=..))?"
    + _cased("α-ωάέήίόύώϊϋΐ", "Α-ΩΆΈΉΊΌΎΏΪΫ")
)
# Where several fit equally, the first is the likeliest.
CODE_PAGES = {
    "cp1253": CodePage(marktr("Greek Windows"), re.compile(_GREEK)),
    "cp1252": _latin(
        marktr("Western Windows"), "àáâãäåæçèéêëìíîïñòóôõöøœùúûüßªº", "õ[^e]|ñ$|ø[ií]|[ªº]."
    ),
    "cp1254": _latin(marktr("Turkish Windows"), "çğıİöşüâîû"),
    "cp1250": _latin(marktr("Central European Windows"), "áâăąäćčďđéęěíîłľńňóôőöřśşšţťúůűüýźżž"),
    "cp1251": CodePage(marktr("Cyrillic Windows"), re.compile(_CYRILLIC)),
    "cp1256": CodePage(marktr("Arabic Windows"), re.compile("[\u0621-\u064a]{2,}")),
    "cp932": CodePage(marktr("Japanese Windows"), re.compile(f"[\u3041-\u30fc{_HAN}]+")),
    "gb2312": CodePage(marktr("Chinese Windows"), re.compile(f"[{_HAN}]+")),
    "euc-kr": CodePage(marktr("Korean Windows"), re.compile("[가-힣]+")),
}
# On this tool's routes these are far the commonest, so a few odd words are forgiven them.
USUAL, _HEAD_START = ("cp1253", "cp1252", "cp1254"), 0.3


def _sample(data: bytes) -> bytes:
    """The first distinct pieces that are not plain ASCII."""
    runs = dict.fromkeys(run for run in _RUN.findall(data[:_SAMPLE_BYTES]) if not run.isascii())
    return b" ".join(islice(runs, _SAMPLE_RUNS))


def _share_spelt_well(text: str, page: CodePage) -> float:
    words = [word for word in _WORD.findall(text) if not word.isascii()]
    return sum(bool(page.spelling.fullmatch(word)) for word in words) / len(words) if words else 1


def likeliest(data: bytes) -> list[str]:
    """The encodings that fit best, less any that reads the same as an earlier one."""
    piece = _sample(data)
    texts = {key: piece.decode(key, "replace") for key in CODE_PAGES}
    fits = {key: _share_spelt_well(text, CODE_PAGES[key]) for key, text in texts.items()}
    if not any(fits.values()):
        return ["cp1252"]
    fits |= {key: fits[key] + _HEAD_START for key in USUAL if fits[key]}
    best: dict[str, str] = {}
    for key, fit in fits.items():
        if fit == max(fits.values()):
            best.setdefault(texts[key], key)
    return ["cp1252"] if texts["cp1252"] == next(iter(best)) else list(best.values())


def described(data: bytes) -> dict[str, str]:
    """Each encoding by name, with the first words as it would read them."""
    words = _sample(data).split()[:3]
    read = {key: ", ".join(x.decode(key, "replace")[:20] for x in words) for key in CODE_PAGES}
    return {key: joined(tr(CODE_PAGES[key].name), read[key], separator=": ") for key in read}
