"""Rewrite the table of inputs and the glossary from the code: `python -m docs.reference`."""

import re
from pathlib import Path

from macsim.reports.kit.glossary import TERMS
from macsim.scenario.inputs import INPUTS, Input

PAGE = Path(__file__).with_name("scenario.md")
GLOSSARY = PAGE.with_name("glossary.md")


def _row(declared: Input) -> str:
    low, high = declared.limits or (None, None)
    limits = "" if low is None else f"{low:,}" if low == high else f"{low:,} to {high:,}"
    default = "none" if declared.default in (None, "") else str(declared.default)
    default = default.lower() if isinstance(declared.default, bool) else default
    kind = f"{declared.kind}, in {declared.unit}" if declared.unit else declared.kind
    cells = (f"`{declared.key}`", kind, limits, "required" if declared.required else default)
    return f"| {' | '.join(cells)} | **{declared.label}.** {declared.meaning} |\n"


def refreshed_page() -> str:
    table = "| Key | Type | Limits | Default | Meaning |\n|---|---|---|---|---|\n"
    table += "".join(map(_row, INPUTS.values()))
    return re.sub(r"\| Key \| Type .*\n(\|.*\n)*", lambda _: table, PAGE.read_text("utf-8"))


def glossary() -> str:
    rows = "".join(f"| {term} | {meaning} |\n" for term, meaning in TERMS.items())
    return f"# Glossary\n\n| Word | Meaning |\n|---|---|\n{rows}"


if __name__ == "__main__":
    PAGE.write_text(refreshed_page(), "utf-8")
    GLOSSARY.write_text(glossary(), "utf-8")
