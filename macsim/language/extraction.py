"""Finding every message, and bringing the catalogues up to date: `make catalogues`.

Name a language, as in `make catalogues ARGS=it`, to begin its catalogue.
"""

import ast
import sys
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from babel.messages.catalog import Catalog
from babel.messages.pofile import read_po, write_po
from jinja2 import Environment, nodes

from macsim.language import choice
from macsim.paths import DATA, ROOT


class Found(NamedTuple):
    """`text` is a pair where it has a plural. `given` names the values, if the call shows them."""

    path: Path
    text: str | tuple[str, str]
    context: str | None = None
    given: frozenset[str] | None = None


def _in_call(path: Path, name: str, texts: list[str], given: list[str | None]) -> Iterator[Found]:
    values = None if None in given else frozenset(filter(None, given))
    match name, texts:
        case "tr", [text, *_]:
            yield Found(path, text, None, values)
        case "trc", [context, text, *_]:
            yield Found(path, text, context, values)
        case "trn", [one, many, *_]:
            yield Found(path, (one, many), None, None if values is None else values | {"count"})
        case "marktr", [text]:
            yield Found(path, text)
        # The schema declares each input by its label and its meaning.
        case "entry", [label, meaning]:
            yield from (Found(path, label), Found(path, meaning))


def _in_python(path: Path) -> Iterator[Found]:
    """Babel's own extractor can't see into an f-string before Python 3.12, nor name the values."""
    calls = [n for n in ast.walk(ast.parse(path.read_text("utf-8"))) if isinstance(n, ast.Call)]
    for call in sorted(calls, key=lambda call: (call.lineno, call.col_offset)):
        if isinstance(call.func, ast.Name):
            constants = [each.value for each in call.args if isinstance(each, ast.Constant)]
            texts = [each for each in constants if isinstance(each, str)]
            yield from _in_call(path, call.func.id, texts, [each.arg for each in call.keywords])


def _in_template(path: Path) -> Iterator[Found]:
    for call in Environment().parse(path.read_text("utf-8")).find_all(nodes.Call):
        if isinstance(call.node, nodes.Name):
            texts = [each.value for each in call.args if isinstance(each, nodes.Const)]
            yield from _in_call(path, call.node.name, texts, [each.key for each in call.kwargs])


def _in_preset(path: Path) -> Iterator[Found]:
    preset = tomllib.loads(path.read_text("utf-8"))
    for text in (preset["name"], preset["notes"], *(site["name"] for site in preset["sites"])):
        yield Found(path, text)


def find_messages() -> Iterator[Found]:
    package = ROOT / "macsim"
    for path in [ROOT / "app.py", *sorted([*ROOT.glob("pages/*.py"), *package.rglob("*.py")])]:
        yield from _in_python(path)
    for path in sorted(package.rglob("*.html")):
        yield from _in_template(path)
    for path in sorted(DATA.glob("presets/*.toml")):
        yield from _in_preset(path)


def updated(code: str) -> Catalog:
    """The language's catalogue with today's messages: new ones are empty, and stale ones gone."""
    path = choice.CATALOGUES / f"{code}.po"
    old = Catalog(code, header_comment="#", project="macsim", fuzzy=False)
    old.msgid_bugs_address = old.last_translator = old.language_team = "none"
    if path.exists():
        with path.open("rb") as file:
            old = read_po(file, locale=code)
    template = Catalog(creation_date=old.creation_date)
    for found in find_messages():
        place = found.path.relative_to(ROOT).as_posix()
        template.add(found.text, locations=[(place, 0)], context=found.context)
    old.update(template, no_fuzzy_matching=True)
    for message in old:
        # Babel takes the "% o" of "5% of" for a placeholder.
        message.flags.discard("python-format")
    return old


def save(catalogue: Catalog) -> None:
    with (choice.CATALOGUES / f"{catalogue.locale}.po").open("wb") as file:
        write_po(file, catalogue, width=100, ignore_obsolete=True, include_lineno=False)


if __name__ == "__main__":
    for language in dict.fromkeys([*choice.codes()[1:], *sys.argv[1:]]):
        save(updated(language))
