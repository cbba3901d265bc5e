"""The Data page, from a user's files to a changed plan."""

import datetime as dt
import re
import tomllib

import pytest
from playwright.sync_api import expect

from macsim.scenario.files import load_preset
from macsim.scenario.setup import Setup
from tests.networks import case
from tests.reading.saving import as_text

STEADY = Setup(load_preset("aegean-2023"))
DRIFTING = Setup(load_preset("aegean-2023-drift"))
SITES = """Site;Mainland;Places;Residents;Share
Land;yes;9.000;10;
<b>North</b>;;{};5;20%
South;;700;0;60%"""


def upload(user, button, name, data, position=0):
    user.settle()
    user.click(button)
    chooser = user.page.get_by_test_id("stPopoverBody").locator("input[type=file]")
    chooser = chooser.nth(position)
    chooser.set_input_files({"name": name, "mimeType": "application/octet-stream", "buffer": data})


def saved(user):
    user.choose("Sites")
    user.sees("The whole scenario")
    return tomllib.loads(user.download("Save the scenario").decode())


@pytest.mark.thorough
def test_an_upload_changes_the_plan_of_this_user_alone(user, new_user, address):
    days = [dt.date(2023, 1, 1) + dt.timedelta(n) for n in range(105)]
    rows = [["Ημερομηνία", "Αφίξεις"], *([f"{day:%d/%m/%Y}", "1.100"] for day in [*days, days[0]])]
    answer = user.open_setup(STEADY).page.locator("p.lead").first
    before = answer.inner_text()
    user.go_to("Data")
    user.choose("Arrival history and forecast")
    user.sees("Built in")
    upload(user, "Upload a history", "αφίξεις.csv", as_text(rows, ";", "cp1253"))
    user.sees("2023-01-01 is repeated, in rows 2 and 107")
    user.page.get_by_text("Keep the first row of each (115,500 people)").click()
    user.sees("Set aside: repeats and placeholders")
    user.sees("20 weeks before the start")
    user.sees("The history is short")
    user.sees("too short to test the range")
    user.click("Use this forecast")
    user.sees("The plan now uses this forecast")
    arrivals = saved(user)["arrivals"]
    assert arrivals["carry_over"] > 0
    assert arrivals["levels"][0] < 23_100 < arrivals["levels"][-1]
    user.choose("Arrival history and forecast")
    user.click("Fit options")
    user.page.get_by_text("Independent", exact=True).click()
    user.sees("Expect about 439,000 arrivals")
    user.page.keyboard.press("Escape")
    user.click("Use this forecast")
    user.sees("The plan now uses this forecast")
    assert saved(user)["arrivals"]["levels"] == [23_100]
    user.go_to("Overview")
    user.sees("people without a place.")
    assert answer.inner_text() != before

    other = new_user(address).open("data")
    other.choose("Arrival history and forecast")
    other.sees("Built in")
    user.go_to("Data")
    user.choose("Backtest")
    user.sees("αφίξεις.csv: 115,500 people in 105 days")


@pytest.mark.thorough
def test_faulty_sites_are_marked_and_stay_out_of_force(user):
    user.open("data").sees("5 islands and the mainland")
    upload(user, "Upload sites", "sites.csv", SITES.format("many").encode())
    user.sees("<b>North</b>, Places: is 'many'")
    user.sees("The file gives no departures")
    assert len(saved(user)["sites"]) == 6
    user.page.get_by_label("North").nth(1).fill("1,250")
    user.page.keyboard.press("Enter")
    user.sees("adds up to 80%")
    user.click("Scale the shares")
    user.click("Apply the edits")
    user.sees("2 islands and the mainland have 10,950 places")
    user.type_in("South places", "800")
    user.click("Apply the edits")
    user.sees("have 11,050 places")
    user.page.get_by_text("Name, notes and dates").click()
    user.type_in("Name", "Our coast")
    user.sees("Our coast")
    scenario = saved(user)
    assert [site["share"] for site in scenario["sites"]] == [0, 0.25, 0.75]
    file = user.download("Save the scenario")
    user.open("data").sees("5 islands and the mainland")
    upload(user, re.compile(r"\bLoad"), "ours.toml", file)
    user.sees("have 11,050 places")


@pytest.mark.thorough
def test_columns_of_sites_are_matched_by_hand(user):
    table = "Site;Miejsca;Residents;Share\nMainland;900;10;\nNorth;70;5;100%\nTotal;970;15;"
    user.open("data").sees("5 islands and the mainland")
    upload(user, "Upload sites", "sites.csv", table.encode())
    user.sees("Choose a column for Places")
    user.page.get_by_role("button", name="Use these columns").scroll_into_view_if_needed()
    user.select("Miejsca", "Places")
    user.click("Use these columns")
    user.sees("Row 4, 'Total', is a total and was left out")
    user.sees("have 970 places")


@pytest.mark.thorough
def test_drift_and_persistence_switch_each_other_off(user):
    user.open_setup(DRIFTING, "data").choose("Persistence and seasons")
    user.sees("With drift, the range")
    user.page.get_by_text("Use persistence").click()
    user.sees("Drift is now off")
    user.sees("With persistence, the range")
    user.settle()
    user.page.get_by_role("slider", name="Carry-over: how much").press("ArrowRight")
    user.sees("Persistence is now off")
    arrivals = saved(user)["arrivals"]
    assert (arrivals["carry_over"], arrivals.get("transitions")) == (0.01, None)


@pytest.mark.thorough
def test_a_built_in_series_shows_its_record_and_moves_the_start(user):
    user.open_setup(STEADY, "data").choose("Arrival history and forecast")
    user.sees("arrivals in the 57 weeks from 1 November 2026")
    user.sees("The drifting forecast's range has been about right")
    user.select("Built-in series", "Central Mediterranean")
    user.sees("arrivals in the 57 weeks from 1 May 2025")
    user.click("Use this forecast")
    user.sees("The plan now uses this forecast, from 1 May 2025")
    user.sees("Aegean islands, from 1 May 2025")


@pytest.mark.thorough
def test_persistence_seasons_and_the_backtest_need_no_upload(user):
    user.open_setup(STEADY, "data").choose("Persistence and seasons")
    user.page.get_by_text("Use seasonality").click()
    user.sees("The factors average 1.00")
    user.settle()
    user.page.get_by_label("Jan", exact=True).fill("2.2")
    user.click("Apply the factors")
    user.sees("The factors average 1.10")
    user.settle()
    user.page.get_by_text("Use persistence").click()
    user.sees("With persistence, the range")
    user.settle()
    user.page.get_by_label(re.compile("^After .* people")).nth(2).fill("50")
    user.click("Apply the chances")
    user.sees("adds up to 140.0%")
    arrivals = saved(user)["arrivals"]
    assert (arrivals["seasonality"][0], arrivals["transitions"][0]) == (2.2, [0.65, 0.25, 0.1])
    user.choose("Backtest")
    user.sees("the standing rule, with")
    user.sees("Residents, simulated and reported")
    user.choose("Many start dates")
    user.sees("fell within the forecast's 90% range")


@pytest.mark.thorough
def test_a_role_is_changed_and_the_layout_reads_the_next_file(user):
    file = "Month,Sea,Land,Deaths\n2023-11,100,7,1\n2023-12,200,8,0\n"
    user.open_setup(Setup(case("tiny"), 50), "data").choose("Arrival history and forecast")
    upload(user, "Upload a history", "a.csv", file.encode())
    user.sees("needs a choice")
    user.select("Sea", "Arrivals")
    user.sees("a.csv: 300 people in 2 months")
    user.select("Land", "Arrivals")
    expect(user.page.get_by_role("row", name="2023 315")).to_be_visible()
    upload(user, "Upload a history", "layout.toml", user.download("Save this layout"), 1)
    user.sees("read with your saved layout")
    upload(user, "Upload a history", "b.csv", f"{file}2024-01,50,5,0\n".encode())
    user.sees("b.csv: 370 people in 3 months")
    upload(user, "Upload a history", "c.csv", file.replace("Land", "Air").encode())
    user.sees("row 1 there is no column 'Land'")
