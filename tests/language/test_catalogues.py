"""Every catalogue is whole and current, and every call gives its message the values it names."""

import ast
import datetime as dt
import re
from string import Formatter

import pytest
from babel.messages.pofile import read_po

from macsim.language import choice, extraction, formats
from macsim.paths import ROOT
from macsim.reports.kit.glossary import TERMS

FOUND = list(extraction.find_messages())
TRANSLATED = choice.codes()[1:]


def forms(text):
    return [text] if isinstance(text, str) else list(text)


def fields(text):
    return [(name, pattern) for _, name, pattern, _ in Formatter().parse(text) if name is not None]


def names(text):
    return {name for form in forms(text) for name, _ in fields(form)}


def messages(code):
    with (choice.CATALOGUES / f"{code}.po").open("rb") as file:
        catalogue = read_po(file, abort_invalid=True)
    assert not catalogue.obsolete
    return catalogue, [message for message in catalogue if message.id]


def test_greek_is_on_offer():
    assert "el" in TRANSLATED


@pytest.mark.parametrize("code", TRANSLATED)
def test_no_message_is_missing_or_stale(code):
    _, kept = messages(code)
    used = {(found.context, found.text) for found in FOUND}
    assert {(each.context, each.id) for each in kept} == used, "run: make catalogues"
    assert [each.id for each in kept if each.fuzzy or not all(forms(each.string))] == []


@pytest.mark.parametrize("code", TRANSLATED)
def test_placeholders_are_the_same(code):
    catalogue, kept = messages(code)
    for message in kept:
        # A singular may say "one" in place of its count.
        optional = {"count"} if message.pluralizable else set()
        assert len(forms(message.string)) == (catalogue.num_plurals if optional else 1), message.id
        assert names(message.string) == names(message.id), message.id
        for form in forms(message.string):
            assert names(form) <= names(message.id), message.id
            assert names(form) | optional >= set.intersection(*map(names, forms(message.id)))
            with choice.using(code):
                for _, pattern in fields(form):
                    assert not pattern or formats.date(dt.date(2024, 1, 31), pattern)


def test_placeholders_are_named_and_calls_give_them():
    for found in FOUND:
        wanted = names(found.text)
        assert all(name.isidentifier() for name in wanted), found
        assert found.given is None or found.given - {"count"} <= wanted <= found.given, found


def test_nothing_is_translated_on_import():
    """It would stay in the language of whoever came first."""

    def run_on_import(node):
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("tr", "trc", "trn"):
            yield node.lineno
        for name, inner in ast.iter_fields(node):
            if name != "body" or not isinstance(node, ast.FunctionDef | ast.Lambda):
                for each in inner if isinstance(inner, list) else [inner]:
                    yield from run_on_import(each) if isinstance(each, ast.AST) else ()

    assert list(run_on_import(ast.parse("def f(x=tr('a')):\n tr('b')"))) == [1]
    for path in (ROOT / "macsim").rglob("*.py"):
        assert list(run_on_import(ast.parse(path.read_text("utf-8")))) == [], path


def test_no_greek_word_has_a_latin_letter_in_it():
    _, kept = messages("el")
    text = " ".join(form for message in kept for form in forms(message.string))
    assert re.findall(r"\w*(?:[A-Za-z][Ά-ώ]|[Ά-ώ][A-Za-z])\w*", text) == []


@pytest.mark.parametrize("code", TRANSLATED)
def test_each_term_of_the_glossary_has_a_word_of_its_own(code):
    translations = choice.load(code).translations
    assert len({translations.gettext(term) for term in TERMS}) == len(TERMS)
