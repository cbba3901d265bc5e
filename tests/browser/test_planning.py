import io
import re

import pandas as pd
import pytest
from playwright.sync_api import expect

import macsim
from macsim.reports.plan.sentences import STEADY_RECORD, one_future
from macsim.scenario.files import open_bytes
from macsim.scenario.links import to_link
from macsim.scenario.setup import Setup
from tests.networks import AWKWARD_NAMES, case

DEFAULT = Setup(macsim.load_scenario())
TINY = Setup(case("tiny"), 200)


@pytest.mark.thorough
def test_a_slider_changes_the_answer_and_survives_a_page_change(user):
    user.open_setup(DEFAULT).sees("Unofficial reconstruction")
    before = user.sees_plan_of(DEFAULT)
    user.nudge("delay")
    slower = DEFAULT.changed({"expansion.delay": 4})
    assert user.sees_plan_of(slower).estimate("cost").mean > 1.01 * before.estimate("cost").mean
    user.go_to("Policy")
    user.sees(one_future(macsim.run(slower.scenario), "typical"))
    assert user.page.url.endswith(f"/policy?s={to_link(slower)}")
    user.go_to("Overview")
    user.click("Reset")
    user.sees_plan_of(DEFAULT)
    user.click("Undo")
    user.sees_plan_of(slower)
    user.click("Undo")
    user.sees_plan_of(DEFAULT)


@pytest.mark.thorough
def test_a_look_at_the_presets_keeps_the_users_own_scenario(user):
    own = Setup(TINY.scenario)
    user.open_setup(own, "overview").sees_plan_of(own)
    user.select("Preset", "Mar 2020")
    user.sees("March 2020")
    user.select("Preset", "Sep 2023, steady")
    user.sees_plan_of(DEFAULT)
    user.select("Preset", "Your own scenario")
    user.sees_plan_of(own)


def flip_drift(user):
    user.settle()
    user.page.get_by_test_id("stSidebar").get_by_text("Drifting arrivals", exact=True).click()


@pytest.mark.thorough
def test_the_dashboard_opens_on_drift_and_the_switch_remembers_it(user):
    drifting = Setup(macsim.load_scenario("aegean-2023-drift"))
    user.open().sees_plan_of(drifting)
    expect(user.page.get_by_text(STEADY_RECORD)).to_have_count(0)
    flip_drift(user)
    user.sees(STEADY_RECORD)
    user.sees_plan_of(drifting.changed({"arrivals.carry_over": 0}))
    flip_drift(user)
    user.sees_plan_of(drifting)
    assert user.page.url.endswith(to_link(drifting))


@pytest.mark.thorough
def test_the_switch_loses_nothing_of_a_steady_scenario(user):
    chain = TINY.changed({"arrivals.transitions": [[0.9, 0.1], [0.2, 0.8]], "arrivals.current": 2})
    user.open_setup(chain).sees_plan_of(chain)
    flip_drift(user)
    user.sees("assumes that 50% of each surprise stays")
    user.sees_plan_of(TINY.changed({"arrivals.carry_over": 0.5}))
    flip_drift(user)
    user.sees_plan_of(chain)
    assert user.page.url.endswith(to_link(chain))

    quiet = TINY.changed({"arrivals.levels": [0, 100]})
    user.open_setup(quiet).sees_plan_of(quiet)
    flip_drift(user)
    user.sees("no level can be 0")
    expect(user.page.get_by_label("Drifting arrivals", exact=True).last).not_to_be_checked()
    assert user.page.url.endswith(to_link(quiet))


@pytest.mark.thorough
def test_quick_moves_end_on_the_last_value_and_leave_other_users_alone(user, new_user, address):
    other = new_user(address).open_setup(TINY)
    user.open_setup(TINY).sees_plan_of(TINY)
    for _ in range(10):
        user.nudge("alpha2")
        user.page.wait_for_timeout(250)
    user.sees_plan_of(TINY.changed({"costs.alpha2": 5.5}))
    user.go_to("Compare")
    user.click("Pin it")
    user.sees("Now move a slider")
    other.sees_plan_of(TINY)
    other.go_to("Compare")
    other.sees("Pin this scenario")


@pytest.mark.thorough
def test_a_move_counts_though_it_travels_with_news_from_the_browsers_storage(user):
    user.open_setup(TINY).sees_plan_of(TINY)
    user.settle()
    user.page.locator(".st-key-lever-delay").get_by_role("slider").evaluate("""(slider) => {
        localStorage.setItem("macsim.typed-counts", '{"2024-01": "5"}');
        window.onstorage();
        for (const type of ["keydown", "keyup"]) {
            slider.dispatchEvent(new KeyboardEvent(type, { key: "ArrowRight", bubbles: true }));
        }
    }""")
    user.sees("Building delay 3 → 6 weeks")


@pytest.mark.thorough
def test_no_page_is_left_blank_by_news_that_crosses_a_change_of_page(user):
    user.open_setup(TINY).sees_plan_of(TINY)
    user.settle()
    # A click by script is no input, so the news doesn't wait.
    user.page.get_by_role("button", name="Reasons").evaluate("""(button) => {
        button.click();
        localStorage.setItem("macsim.typed-counts", '{"2024-01": "5"}');
        setTimeout(window.onstorage, 20);
    }""")
    user.page.wait_for_timeout(2000)
    user.settle()
    user.sees(re.compile("For each reason|Move a slider to see"))


@pytest.mark.thorough
def test_typed_values_and_chances_that_do_not_add_up(user):
    user.open_setup(TINY).sees_plan_of(TINY)
    user.page.get_by_text("Arrival levels").click()
    user.type_in("Chance (%)", 70)
    user.sees("the chances add up to 110%. Make")
    user.sees_plan_of(TINY)
    user.type_in("Chance (%)", 60)
    user.page.get_by_text("Type exact values").click()
    box = user.page.get_by_role("spinbutton", name="Expansion unit (places)")
    box.wait_for()
    user.type_in("Expansion unit (places)", "2.000")
    user.settle()
    assert "Write 2000" in box.evaluate("box => box.validationMessage")
    assert user.page.url.endswith(to_link(TINY))
    user.type_in("Expansion unit (places)", 137)
    user.sees("one unit of 137 places is more than the budget of 100")
    user.page.get_by_text("Type exact values").click()
    expect(user.page.locator(".st-key-lever-unit").get_by_test_id("stSlider")).to_contain_text(
        "137"
    )
    user.sees_plan_of(TINY.changed({"expansion.unit": 137}))


@pytest.mark.thorough
def test_the_download_matches_the_table_on_screen(user):
    user.open_setup(DEFAULT, "policy").sees("The plan, period by period")
    user.choose("Severe")
    severe = macsim.policy_table(macsim.run(DEFAULT.scenario), "severe")
    user.sees(f"Future {severe['future'][0]} brings")
    table = pd.read_csv(io.BytesIO(user.download("This table (CSV)")))
    rows = user.page.locator("table.policy tbody tr").all()
    assert len(rows) == len(table) == 19
    for row, (_, values) in zip(rows, table.iterrows(), strict=True):
        arrivals, _, *cells = row.locator("td").all_inner_texts()
        assert arrivals == f"{values['arrivals']:,}"
        for site, cell in zip(DEFAULT.scenario.sites, cells, strict=True):
            shown = dict(re.findall(r"(Order|Move) (\d+)", cell.replace(",", "")))
            assert int(shown.get("Order", 0)) == values[f"{site.name} ordered"]
            assert int(shown.get("Move", 0)) == values.get(f"{site.name} transferred", 0)


@pytest.mark.thorough
def test_moving_on_one_period(user):
    user.open_setup(TINY, "policy").sees("Decide now: period 1")
    user.choose("Another number")
    user.type_in("People", 37)
    user.page.get_by_text("Move on one period").click()
    user.sees("with 647 residents in all")
    user.page.get_by_text("Correct the arrivals").click()
    user.type_in("Island A arrived", 126)
    user.sees("with 747 residents in all")
    for site, people in {"Mainland": 330, "Island A": 290, "Island B": 80}.items():
        user.type_in(f"{site} today", people)
    user.sees("with 700 residents in all")
    user.go_to("Compare")
    user.sees("Pin this scenario")
    user.go_to("Policy")
    user.page.get_by_text("Move on one period").click()
    user.sees("with 700 residents in all")
    following = open_bytes(user.download("Save the next scenario"), "").scenario
    user.click("Plan from it now")
    user.sees("hold 700 people, where the plan expected 647")
    expect(user.page.locator("p.lead")).to_be_in_viewport()
    expect(user.page.get_by_label("People", exact=True)).to_have_count(0)
    expect(user.page.get_by_role("button", name="Undo")).to_be_enabled()
    user.go_to("Overview")
    user.sees_plan_of(Setup(following, TINY.futures))


def test_a_damaged_link_says_so_and_shows_no_plan(user):
    link = to_link(TINY)[:-9]
    user.open(f"policy?s={link}").sees("This link is damaged")
    user.settle()
    assert user.page.url.endswith(link)
    expect(user.page.get_by_text("Decide now")).to_have_count(0)
    user.click("Start from a preset")
    user.sees("Decide now: the period from 4 September 2023")


@pytest.mark.thorough
def test_users_text_stays_text(user):
    setup = Setup(case("tiny", AWKWARD_NAMES | {"transfers.boat_capacity": 17}), 100)
    page, name = user.open_setup(setup).page, AWKWARD_NAMES["name"]
    expect(page.locator("h1")).to_have_text(name)
    page.get_by_text("By site", exact=True).click()
    for site in setup.scenario.sites:
        expect(page.locator(".annotation-text", has_text=site.name)).to_have_text(site.name)
    user.go_to("Policy")
    expect(page.locator("table.policy thead th")).to_contain_text(["![x](y)", "=1+1", "<b>x</b>"])
    user.go_to("Compare")
    for _ in range(2):
        user.settle()
        user.nudge("delay")
        user.settle()
        page.get_by_label("Name for the sidebar's scenario").fill(f"![x](y) {name}")
        user.click("Pin it")
        user.sees("Save pins")
    user.sees(f"There is a pin named '![x](y) {name}' already")
    main = page.get_by_test_id("stMain")
    expect(main.locator("img, b, a, .katex")).to_have_count(0)


@pytest.mark.thorough
def test_a_pin_may_have_any_name(user):
    user.open_setup(TINY, "compare").sees("Pin this scenario")
    for name in ("file", "name", "a-revision-b"):
        user.nudge("alpha2")
        user.pin(name)
    user.settle()
    user.pin_named("file").click()
    user.page.get_by_role("button", name="Remove").click()
    user.sees("“a-revision-b” is set against “name”")
