"""A language made by machine, in which any Latin word on a page has bypassed the catalogue."""

import html
import json
import re
import string

from google.protobuf.json_format import MessageToDict

from macsim.language import extraction

# Babel then writes months and lists in Cyrillic too.
CODE = "bg"
_CYRILLIC = "абцдефгхийклмнопярстужвьъз"
_LETTERS = str.maketrans(string.ascii_letters, _CYRILLIC + _CYRILLIC.upper())
_DATE_PATTERN = re.compile(r"[dMLy ]+")
_SHOWN = {"label", "help", "placeholder", "options", "content", "text", "body", "title", "alt"}
_SHOWN_BY_PLOTLY = {"text", "name", "ticktext", "hovertext", "hovertemplate", "texttemplate"}
_NOT_WORDS = re.compile(
    r"<style.*?</style>|<script.*?</script>|:material/\w+:|:gray\[\]|%\{.*?\}|\d{4}-\d\d-\d\d\S*"
    r"|\$\$.*?\$\$|\$[^$]+\$",
    re.S,
)


def _disguised(text):
    if _DATE_PATTERN.fullmatch(text):
        return text
    pieces = re.split(r"(%?\{.*?\}|<.*?>)", text)
    return "".join(each if at % 2 else each.translate(_LETTERS) for at, each in enumerate(pieces))


def write_catalogue():
    """As a translator would add a language: one catalogue, and no code."""
    catalogue = extraction.updated(CODE)
    for message in catalogue:
        if message.id:
            plural = message.pluralizable
            message.string = (
                tuple(map(_disguised, message.id)) if plural else _disguised(message.id)
            )
    extraction.save(catalogue)


def _strings(value, keys, is_shown=False):
    if isinstance(value, dict):
        for key, inner in value.items():
            if key != "template":
                yield from _strings(inner, keys, key in keys)
    elif isinstance(value, list):
        for inner in value:
            yield from _strings(inner, keys, is_shown)
    elif is_shown and isinstance(value, str):
        yield value


def texts_on(app):
    """All that an `AppTest` shows, help and charts included."""
    for node in app._tree:
        if (proto := getattr(node, "proto", None)) is None:
            continue
        content = MessageToDict(proto)
        if node.type == "plotly_chart":
            yield from _strings(json.loads(content["spec"]), _SHOWN_BY_PLOTLY | {"x", "y"})
        yield from _strings(content, _SHOWN)


def latin_words(text):
    """Those of some HTML, Markdown or plain text."""
    text = _NOT_WORDS.sub(" ", text)
    spoken = re.findall(r'(?:title|data-label|aria-label)="([^"]*)"', text)
    plain = html.unescape(" ".join([re.sub(r"<[^<>]*>", " ", text), *spoken]))
    return set(re.findall(r"[A-Za-z]{2,}", plain))
