"""Entering emergency places and nightly prices, and taking them along."""

import datetime as dt

import pandas as pd
import pytest
from streamlit.testing.v1 import AppTest

from macsim.reading.pasted import read_pasted
from macsim.reading.sites import SitesError, heading, read_sites, site_cells, with_sites
from macsim.reports.exports.documents import inputs
from macsim.reports.exports.files import csv_bytes
from macsim.scenario.editing import change
from macsim.scenario.emergency_places import total_held
from macsim.scenario.files import open_bytes, to_toml
from macsim.scenario.links import from_link, to_link
from macsim.scenario.pins import parse_pins, pins_to_toml
from macsim.scenario.setup import Setup
from macsim.studies.this_period import Flows, move_on
from macsim.ui.data.site_draft import Draft
from tests.networks import case
from tests.ui.test_own_data import click, opened, said, sites, starting, typed
from tests.ui.test_shell import PRESET, in_force, named

TENTS = {"site": "Island A", "emergency_places": 90, "period": 3}
FULL = case("emergency/tiny", {"expansion.life_years": 10, "events": [TENTS]})
NIGHT = "Price of an emergency night (€)"
FORM = """
from macsim.ui import shell, state
from macsim.ui.views.event_form import edit_episode
with shell.around(None):
    if not state.current().scenario.events:
        edit_episode(state.current().scenario, 0)
"""


def test_the_keys_travel_in_files_links_pins_moving_on_and_the_briefing():
    assert open_bytes(to_toml(FULL).encode(), "").scenario == FULL
    assert from_link(to_link(Setup(FULL))).scenario == FULL
    assert parse_pins(pins_to_toml({"a": FULL}).encode(), "") == {"a": FULL}
    later = move_on(FULL, [Flows(0, 0, 0, 0)] * 3, keep_end=False)
    assert (later.prices, later.expansion, total_held(later)) == (FULL.prices, FULL.expansion, 55)
    assert (later.events[0].period, later.events[0].emergency_places) == (2, 90)
    for value in ("€146", "€30", "€9", "10 years", "40 places"):
        assert value in "".join(inputs(FULL))


def test_the_template_reads_back_and_a_missing_price_is_named():
    template = pd.DataFrame(map(site_cells, FULL.sites)).rename(columns=heading)
    table = read_sites(csv_bytes(template), "sites.csv")
    assert with_sites(change(FULL, {"sites.emergency_places": 1}), table) == FULL
    with pytest.raises(SitesError, match="'Emergency places': need the price of an emergency"):
        with_sites(case("tiny"), table)


@pytest.mark.parametrize(
    "header", ["emergency places", "Hotel beds", "Θέσεις έκτακτης ανάγκης", "Notplätze"]
)
def test_their_column_is_not_taken_for_places(header):
    text = f"Site;{header};Places;Residents\nMainland;5;400;300\nKos;70;200;220\n"
    row = read_sites(text.encode(), "sites.csv").rows[3]
    assert (row["emergency_places"], row["capacity"]) == ("70", "200")
    assert read_pasted(text, ["Kos"]).keys == ("emergency_places", "capacity", "population")


def test_an_upload_without_their_column_keeps_them():
    draft = Draft()
    text = b"Site,Places,Residents\nMainland,400,300\nIsland A,9,9\nCrete,5,5\n"
    draft.replace_all(FULL, read_sites(text, "sites.csv"))
    assert [row["emergency_places"] for row in draft.rows(FULL).values()] == ["", "40", ""]


def test_the_sidebar_names_a_missing_price_and_reset_keeps_the_money():
    app = opened("data")
    app.session_state["opened-folds"] = {"Money"}
    assert "Kos emergency places" not in [box.label for box in app.run().text_input]
    named(app.number_input, NIGHT).set_value(70)
    named(app.number_input, "Life of a new place (years)").set_value(10).run()
    money = in_force(app)
    assert (money.scenario.prices.emergency_night, money.scenario.expansion.life_years) == (70, 10)
    named(app.slider, "Expansion unit (places)").set_value(700).run()
    assert in_force(click(app, "Reset levers")) == money
    named(app.number_input, "Price of an island place (€)").set_value(None).run()
    assert "needs the price of an island place" in said(app.error)
    assert "spending limit" not in said(app.error)


def test_start_from_today_splits_a_total_and_asks_for_its_price():
    app = typed(starting(dt.date(2024, 1, 1)), {"Emergency places, at all sites": "10,000"})
    assert "need the price of an emergency night" in said(app.error)
    click(typed(app, {"A night in one (€)": "70", "Average stay (months)": "6.9"}), "Make the plan")
    assert (sites(app)["Lesvos"].emergency_places, sites(app)["Kos"].departure_percent) == (
        3640,
        10,
    )
    click(typed(app, {"Mainland emergency places": "500"}), "Make the plan")
    assert total_held(in_force(app).scenario) == 10_500


def test_tents_come_from_a_date_once_a_night_has_a_price():
    app = AppTest.from_string(FORM, default_timeout=60)
    app.query_params["s"] = to_link(PRESET)
    named(app.run().selectbox, "What happens").set_value("emergency_places").run()
    assert named(app.button, "Apply").disabled
    named(app.number_input, NIGHT).set_value(70).run()
    scenario = in_force(click(app, "Apply")).scenario
    assert (scenario.events[0].site, scenario.events[0].emergency_places) == ("Lesvos", 1900)
    assert scenario.prices.emergency_night == 70
