"""The briefing as it prints."""

import datetime as dt
import re
from itertools import combinations

import pytest
from playwright.sync_api import expect

from macsim.engine.policy import Control
from macsim.language import choice
from macsim.scenario.setup import Setup
from tests.browser.dashboard import Dashboard
from tests.documents import WORDY, WORDY_PINS, briefing_of, sheet_of, text_of
from tests.networks import case

PRINTABLE_PIXELS = (297 - 2 * 14) / 25.4 * 96
SETUPS = {
    "small": (Setup(case("tiny", {"start": dt.date(2024, 1, 1), "periods": 20}), 20), {}),
    "wordy": (WORDY, WORDY_PINS),
}
TICKS = """chart => [...chart.querySelectorAll('g[class$=tick] text')]
    .map(label => ({text: label.textContent, ...label.getBoundingClientRect().toJSON()}))"""


def sheets(page):
    return len(re.findall(rb"/Type\s*/Page\b", page.pdf(prefer_css_page_size=True)))


def overlap(a, b):
    sides = [("left", "right"), ("top", "bottom")]
    return all(a[low] < b[high] and b[low] < a[high] for low, high in sides)


@pytest.mark.parametrize("name", SETUPS)
@pytest.mark.thorough
def test_the_first_page_prints_alone_on_one_sheet(chromium, tmp_path, name):
    file = tmp_path / "briefing.html"
    file.write_bytes(briefing_of(*SETUPS[name], Control()))
    with chromium.new_page() as page:
        page.goto(file.as_uri())
        chart = page.locator("#first-page .js-plotly-plot")
        expect(chart.locator(".xtick").first).to_be_visible()
        assert sheets(page) > 1
        page.evaluate("() => { window.print = () => {} }")
        page.get_by_role("button", name="Print this page").click()
        page.emulate_media(media="print")
        expect(page.get_by_role("button")).to_have_count(0)
        assert page.locator("#first-page").bounding_box()["height"] <= PRINTABLE_PIXELS
        labels = chart.evaluate(TICKS)
        assert len(labels) > 4
        assert [(a["text"], b["text"]) for a, b in combinations(labels, 2) if overlap(a, b)] == []
        assert sheets(page) == 1


@pytest.mark.parametrize("name", SETUPS)
@pytest.mark.parametrize("language", choice.codes())
@pytest.mark.thorough
def test_the_briefing_is_one_sheet_and_300_english_words(chromium, tmp_path, name, language):
    file = tmp_path / "briefing.html"
    with choice.using(language):
        file.write_bytes(sheet_of(*SETUPS[name]))
    with chromium.new_page() as page:
        page.goto(file.as_uri())
        expect(page.locator(".xtick").first).to_be_visible()
        page.emulate_media(media="print")
        if language == choice.ENGLISH:
            assert len(page.locator("body").inner_text().split()) <= 300
        assert sheets(page) == 1


@pytest.mark.thorough
def test_a_briefing_has_only_the_stored_pins_that_are_picked(user, address):
    setup = Setup(case("tiny"), 20)
    user.open_setup(setup.changed({"expansion.delay": 2}), "compare").pin("Slower")
    user.settle()
    tab = Dashboard(user.page.context.new_page(), address).open_setup(setup)
    tab.page.get_by_role("button", name="Share and print").click()
    tab.sees("Pins to put in the briefing")
    assert "Slower" not in text_of(tab.download("Briefing"))
    tab.click("Share and print")  # Saving a file closes the menu.
    tab.page.locator(".st-key-briefed-pins").get_by_text("Slower").click()
    assert "Slower" in text_of(tab.download("Briefing"))
    tab.click("Share and print")
    assert "The stress test" in text_of(tab.download("With the annex"))
