"""The first screen on a laptop and on a phone, and for a keyboard or a screen reader."""

import datetime as dt
import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from macsim.engine.policy import Control
from macsim.reports.plan.cards import cards
from macsim.reports.plan.headline import headline
from macsim.reports.plan.settings_changed import settings_changed
from macsim.runs.solving import solve
from macsim.scenario.setup import Setup
from macsim.ui.state import opening_setup
from tests.networks import case

VALUES = {"start": dt.date(2024, 1, 1), "prices.island_place": 900, "prices.transfer": 5}
SMALL = Setup(case("tiny", VALUES | {"events": [{"period": 3, "boat_capacity": 0}]}), 200)
SMALL_TEXT = """() => [...document.querySelectorAll("[data-testid=stApp] *")].filter((node) =>
    !node.closest(".js-plotly-plot, style") && node.checkVisibility()
    && [...node.childNodes].some((child) => child.nodeType === 3 && child.data.trim())
    && parseFloat(getComputedStyle(node).fontSize) < 14).map((node) => node.textContent)"""
TOO_WIDE = """() => [...document.querySelectorAll("[data-testid=stMain] :is(p, td, li, text)")]
    .filter((node) => {
        const box = node.getBoundingClientRect();
        return box.width && (box.left < 0 || box.right > innerWidth);
    }).map((node) => node.textContent)"""
DRAWN = """(plot) => ({lines: plot._fullData.map((trace) => [...trace.y]),
    ranges: ["yaxis", "yaxis2"].map((axis) => plot._fullLayout[axis].range)})"""
WORDS = """() => [...document.querySelectorAll("[data-testid=stMain] *")]
    .filter((node) => !node.closest(".js-plotly-plot, style, [data-testid=stIconMaterial]")
        && node.checkVisibility() && node.getBoundingClientRect().top < innerHeight)
    .flatMap((node) => [...node.childNodes].filter((child) => child.nodeType === 3))
    .flatMap((text) => text.data.match(/\\S+/g) ?? []).length"""


def serious_findings(user):
    user.settle()
    ours = {"include": [[".stHtml"], [".stPlotlyChart"], ["#announcer"]]}
    found = Axe().run(user.page, ours, {}).response
    assert found["passes"]
    return [
        (each["id"], [node["html"] for node in each["nodes"]])
        for each in found["violations"]
        if each["impact"] in ("serious", "critical")
    ]


def drawn(page):
    return page.locator(".js-plotly-plot").first.evaluate(DRAWN)


def test_the_answer_and_what_to_do_fit_a_laptop_unscrolled(user):
    user.page.set_viewport_size({"width": 1366, "height": 650})
    page = user.open().page
    user.sees("Move a slider to see")
    user.nudge("delay")
    user.sees("Building delay 9 → 12 weeks")
    chart = ".st-key-chart-without-a-place"
    parts = [chart, "p.brand", "p.lead", ".st-key-do-now", ".cards", ".st-key-baseline"]
    for part in (*parts, ".st-key-lever-step_percent"):
        expect(page.locator(part)).to_be_in_viewport(ratio=1, timeout=5000)
    for figure in re.findall(r"\d+,\d+", page.locator("p.lead").inner_text()):
        expect(page.locator(chart).get_by_text(figure).first).to_be_visible()
    user.sees("95% interval")
    assert page.evaluate(SMALL_TEXT) == []
    assert 50 < page.evaluate(WORDS) <= 140


@pytest.mark.thorough
def test_each_slider_leaves_the_grey_line_the_axes_and_signed_changes(user):
    page, opening = user.open().page, opening_setup()
    base = user.sees_plan_of(opening)
    user.settle()
    first, place = drawn(page), page.locator(".cards").bounding_box()
    notches = {"costs.alpha1": 2.25, "costs.alpha2": 3.25, "expansion.delay": 4}
    notches |= {"expansion.unit": 400, "transfers.step_percent": 6.0}
    signs = set()
    for key, value in notches.items():
        lever, setup = key.rpartition(".")[2], opening.changed({key: value})
        user.nudge(lever)
        user.sees(settings_changed(opening, setup))
        changes = [card.change for card in cards(user.sees_plan_of(setup), base)]
        expect(page.locator(".card .change")).to_have_text(changes)
        signs |= {change[0] for change in changes}
        expect(page.locator(".legendtext")).to_have_text("Baseline")
        now = drawn(page)
        assert (now["lines"][::2], now["ranges"]) == (first["lines"], first["ranges"])
        assert page.locator(".cards").bounding_box() == place
        user.nudge(lever, "ArrowLeft")
        user.sees("Move a slider to see")
    assert {"+", "−"} <= signs
    user.nudge("delay")
    user.click("Keep as baseline")
    user.sees("Move a slider to see")
    user.nudge("delay")
    user.sees("Building delay 12 → 15 weeks")


@pytest.mark.thorough
def test_overview_and_policy_fit_a_phone(user):
    user.page.set_viewport_size({"width": 390, "height": 800})
    for path, last in (("", "Move a slider to see"), ("policy", "For each reason")):
        user.open_setup(SMALL, path).sees(last)
        user.settle()
        assert user.page.evaluate(TOO_WIDE) == []
    user.page.get_by_test_id("stMain").get_by_role("link", name="Compare").click()
    expect(user.page).to_have_title("Compare · macsim")


@pytest.mark.thorough
def test_a_keyboard_and_a_screen_reader_follow_the_main_path(user):
    page = user.open_setup(SMALL).page
    user.sees("Move a slider to see")
    expect(page).to_have_title("Overview · macsim")
    for scheme in ("dark", "light"):
        page.emulate_media(color_scheme=scheme)
        assert serious_findings(user) == []

    def tab_to(control):
        for _ in range(80):
            page.keyboard.press("Tab")
            if control.evaluate("node => node === document.activeElement"):
                return
        raise AssertionError(f"Tab never reaches {control}")

    tab_to(page.locator(".st-key-lever-delay").get_by_role("slider"))
    page.keyboard.press("ArrowRight")
    before, after = (
        headline(solve(setup, "adp", Control()))
        for setup in (SMALL, SMALL.changed({"expansion.delay": 2}))
    )
    assert before != after
    expect(page.locator("#announcer[role=status]")).to_have_text(after)
    user.settle()
    tab_to(page.get_by_role("button", name="Reasons"))
    page.keyboard.press("Enter")
    user.sees("For each reason")
    expect(page).to_have_title("Policy · macsim")
    expect(page.locator(".st-key-lever-delay").get_by_role("slider").last).to_have_value("6")
    page.locator("summary", has_text="How often each site").press("Enter")
    user.sees("A strong colour")
    assert serious_findings(user) == []
    for title, landmark in (
        ("What if", "Middle future, 18 weeks"),
        ("Method", "How the plan is found"),
    ):
        user.go_to(title)
        user.sees(landmark)
        assert (serious_findings(user), page.evaluate(SMALL_TEXT)) == ([], [])
