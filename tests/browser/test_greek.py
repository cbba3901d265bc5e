"""The dashboard in a Greek browser, beside an English one."""

import pytest
from playwright.sync_api import expect

from macsim.scenario.links import from_link, to_link
from macsim.scenario.setup import Setup
from tests.browser.test_first_screen import SMALL, SMALL_TEXT, TOO_WIDE
from tests.documents import text_of
from tests.networks import case

TINY = Setup(case("tiny"), 50)
PAGES = ("", "policy", "what_if", "budget", "sensitivity", "compare", "data", "method", "start")
CAVEAT = "χωρίς έλεγχο από φυσικό ομιλητή"
CUT_SHORT = """() => [...document.querySelectorAll("[data-testid=stMain] :is(button, label) *")]
    .filter((node) => node.checkVisibility() && node.clientWidth > 1
        && node.scrollWidth > node.clientWidth + 1).map((node) => node.textContent)"""


@pytest.fixture
def greek(new_user, address):
    return new_user(address, locale="el-GR")


def switch_to(user, short_name):
    user.settle()
    user.page.locator(".st-key-language-switch").get_by_text(short_name).click()


def in_force(user):
    user.settle()
    link = user.page.evaluate("new URLSearchParams(location.search).get('s')")
    return from_link(link).scenario


def test_the_first_screen_is_greek_and_fits_a_laptop(greek):
    page = greek.page
    page.set_viewport_size({"width": 1366, "height": 650})
    greek.open().sees("Λέσβος")
    greek.sees(CAVEAT)
    greek.nudge("alpha1")
    greek.sees("2 → 2,25")
    chart = ".st-key-chart-without-a-place"
    for part in (chart, "p.lead", ".st-key-do-now", ".cards", ".st-key-baseline"):
        expect(page.locator(part)).to_be_in_viewport(ratio=1, timeout=5000)
    expect(page.locator(".st-key-lever-step_percent")).to_be_in_viewport(ratio=1, timeout=5000)
    expect(page.locator(".xtick").get_by_text("Ιαν 2024")).to_be_visible()
    expect(page.locator(".ytick").get_by_text("2.000")).to_be_visible()
    expect(page.locator("html")).to_have_attribute("lang", "el")
    assert page.evaluate(SMALL_TEXT) == []


@pytest.mark.thorough
def test_the_switch_is_remembered_travels_and_is_one_users_own(user, new_user, address):
    user.open_setup(TINY, "method").choose("Glossary")
    user.nudge("delay")
    before = in_force(user)
    switch_to(user, "ΕΛ")
    user.sees("Πάγιος κανόνας")
    assert in_force(user) == before
    user.go_to("Επισκόπηση")
    user.sees("Υπερπληθυσμός")
    user.settle()

    other = new_user(address).open_setup(TINY)
    other.sees("Overcrowding")
    for reader, share, button, word in (
        (user, "Κοινοποίηση", "(HTML)", "Υπερπληθυσμός"),
        (other, "Share and print", "(HTML)", "Overcrowding"),
    ):
        reader.click(share)
        assert word in text_of(reader.download(button))
    other.open(user.page.url).sees("Υπερπληθυσμός")
    other.open_setup(TINY).sees("Overcrowding")
    user.open_setup(TINY).sees("Υπερπληθυσμός")


@pytest.mark.thorough
def test_a_choice_outlasts_the_switch_and_the_next_move(user):
    user.open_setup(TINY, "sensitivity").choose("Sweep one input")
    user.select("Input", "Building budget")
    switch_to(user, "ΕΛ")
    user.sees("Σάρωση παραμέτρου")
    user.nudge("delay")
    user.settle()
    expect(user.page.get_by_role("combobox", name="Παράμετρος")).to_have_value("Όριο παραγγελιών")


@pytest.mark.thorough
def test_numbers_are_typed_in_greek_whatever_the_browsers_language(user):
    user.open(f"?lang=el&s={to_link(TINY)}").settle()
    user.page.get_by_text("Πληκτρολόγηση αριθμών").click()
    user.type_in("Κόστος νέας θέσης (α1)", "0,5")
    user.type_in("Μονάδα επέκτασης (θέσεις)", "1.200")
    user.type_in("Κόστος υπερπληθυσμού (α2)", "1.5")
    user.sees("Δώστε αριθμό από 0")
    typed = in_force(user)
    assert (typed.costs.alpha1, typed.expansion.unit) == (0.5, 1200)
    assert typed.costs.alpha2 == TINY.scenario.costs.alpha2


@pytest.mark.thorough
def test_nothing_is_clipped_on_a_phone(greek):
    greek.page.set_viewport_size({"width": 390, "height": 800})
    for path in PAGES:
        # These links come once the server knows that the window is narrow.
        expect(greek.open_setup(SMALL, path).page.locator(".st-key-page-links")).to_be_visible()
        greek.settle()
        greek.page.wait_for_function(f"() => !({TOO_WIDE})().length")  # Charts are drawn last.
        assert greek.page.evaluate(CUT_SHORT) == [], path
