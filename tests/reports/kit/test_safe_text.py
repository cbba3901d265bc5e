from hypothesis import given
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from macsim.reports.kit.safe_text import for_markdown

LINES = st.text("a1 .)(,!?'\"%/;:-#*_[]<>=`~|&\\+", min_size=1, max_size=12).map(str.strip)


@given(st.lists(LINES.filter(bool), min_size=1, max_size=3))
def test_markdown_finds_nothing_but_the_text(lines):
    parser = MarkdownIt().enable(["table", "strikethrough"])
    opening, inline, _ = parser.parse(for_markdown("\n".join(lines)))
    assert opening.type == "paragraph_open"
    assert {token.type for token in inline.children} <= {"text", "hardbreak"}
    shown = "".join(token.content or "\n" for token in inline.children)
    assert shown.replace(":gray[]", "") == "\n".join(lines)


def test_an_everyday_label_reaches_a_screen_reader_without_backslashes():
    label = (
        "Is '1,250' on 2024-01-31 (the last day) a count: yes or no? It is 14% of the year's total."
    )
    assert for_markdown(label) == label
