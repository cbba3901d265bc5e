"""The briefing as it prints."""

import datetime as dt
import re
from itertools import combinations

import pytest
from playwright.sync_api import expect

from macsim.engine.policy import Control
from macsim.reports.exports.briefing import briefing
from macsim.scenario.setup import Setup
from tests.networks import case, crowded_islands

PRINTABLE_PIXELS = (297 - 2 * 14) / 25.4 * 96
EVENTS = [{"name": f"Surge {n} " * 8, "period": n, "arrivals_factor": 1.2} for n in (1, 2, 3)]
SETUPS = {
    "small": Setup(case("tiny", {"start": dt.date(2024, 1, 1), "periods": 20}), 20),
    "wordy": Setup(crowded_islands(12, "Reception centre " * 6), 20).changed(
        {"name": "A long name " * 10, "notes": "A long note. " * 38, "events": EVENTS}
    ),
}
TICKS = """chart => [...chart.querySelectorAll('g[class$=tick] text')]
    .map(label => ({text: label.textContent, ...label.getBoundingClientRect().toJSON()}))"""


def sheets(page):
    return len(re.findall(rb"/Type\s*/Page\b", page.pdf(prefer_css_page_size=True)))


def overlap(a, b):
    sides = [("left", "right"), ("top", "bottom")]
    return all(a[low] < b[high] and b[low] < a[high] for low, high in sides)


@pytest.mark.parametrize("name", SETUPS)
def test_the_first_page_prints_alone_on_one_sheet(chromium, tmp_path, name):
    file = tmp_path / "briefing.html"
    file.write_bytes(briefing(SETUPS[name], {}, Control()))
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
