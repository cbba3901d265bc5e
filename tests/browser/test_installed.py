"""A cold server, first asked for an inner page. CI also runs this on installed copies."""

import os
import sys

import pytest
from playwright.sync_api import expect

from macsim.paths import ROOT
from macsim.scenario.setup import Setup
from tests.browser.dashboard import free_port, serving
from tests.networks import case

LANDMARKS = {
    "Overview": "Move a slider to see",
    "What if": "Pick a shock",
    "Budget": "Use reference prices",
    "Sensitivity": "The levers, ranked",
    "Compare": "Pin this scenario",
    "Data": "Save",
    "Method": "How the plan is found",
}
PRIMARY_COLOUR = "rgb(22, 111, 176)"


@pytest.mark.thorough
def test_the_command_serves_every_page_with_its_data_and_theme(new_user, tmp_path):
    installed, port = os.environ.get("MACSIM_INSTALLED"), free_port()
    command = [installed] if installed else [sys.executable, "-m", "macsim"]
    command += ["app", "--no-browser", "--port", str(port), "--base-path", "plan"]
    with serving(command, port, tmp_path if installed else ROOT, "/plan") as (address, _):
        user = new_user(address).open("policy")
        user.sees("Decide now: the period from 4 September 2023")
        # The ranking of the levers would take long on the preset.
        user.open_setup(Setup(case("tiny"), 100), "policy").sees("Decide now: period 1")
        for title, landmark in LANDMARKS.items():
            user.go_to(title)
            user.sees(landmark)
            user.settle()
            user.check_clean()
        chosen = user.page.get_by_test_id("stButtonGroup").get_by_text("How it works")
        expect(chosen).to_have_css("color", PRIMARY_COLOUR)
        user.page.locator(".st-key-language-switch").get_by_text("ΕΛ").click()
        user.sees("Επισκόπηση")


@pytest.mark.thorough
def test_plain_streamlit_survives_a_cold_deep_link(new_user):
    port = free_port()
    command = [sys.executable, "-m", "streamlit", "run", "app.py", "--server.headless=true"]
    with serving([*command, f"--server.port={port}"], port, ROOT) as (address, _):
        user = new_user(address).open("method")
        user.sees("How the plan is found")
        user.sees("Cost of overcrowding (α2)")
        user.go_to("Compare")
        user.sees("Pin this scenario")
