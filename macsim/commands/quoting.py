"""Quoting an argument so that it can be pasted into the user's shell."""

import os
import re
import shlex

import shellingham

_PLAIN = re.compile(r"\w[\w=./:+-]*")
# What one shell or another reads even between double quotes.
_SPECIAL = re.compile(r'["“”„$`\\%!]')


def quote(text: str) -> str:
    """In a form that every shell reads, if there is one; otherwise for the shell in use."""
    if _PLAIN.fullmatch(text):
        return text
    if not _SPECIAL.search(text):
        return f'"{text}"'
    match _shell():
        case "cmd":
            # Only outside the quotes can a caret keep %NAME% from being expanded.
            return "^%".join(map(_for_cmd, text.split("%")))
        case "powershell":
            # Windows PowerShell, unlike its successor, hands double quotes on unescaped.
            return _for_powershell(re.sub(r'(\\*)"', r'\1\1\\"', text))
        case "pwsh":
            return _for_powershell(text)
        case _:
            return shlex.quote(text)


def _shell() -> str:
    try:
        return str(shellingham.detect_shell()[0])
    except (OSError, RuntimeError):
        return "cmd" if os.name == "nt" else "sh"


def _for_cmd(text: str) -> str:
    # Backslashes escape only before a quote, be it the closing one.
    escaped = re.sub(r'(\\+)(?="|\Z)', r"\1\1", text).replace('"', '""')
    return f'"{escaped}"' if text else ""


def _for_powershell(text: str) -> str:
    return "'" + re.sub("['‘’‚‛]", r"\g<0>\g<0>", text) + "'"
