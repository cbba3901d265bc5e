import datetime as dt
import re

import pytest

from macsim.engine.policy import Control
from macsim.language import choice, tr
from macsim.reports.exports.briefing import briefing
from macsim.reports.kit.words import about
from macsim.reports.past.own_system import borrowed
from macsim.reports.plan.cards import outcome_cards
from macsim.reports.plan.headline import headline
from macsim.runs import solving
from macsim.scenario.assumptions import ASSUMPTIONS, STAY, with_borrowed
from macsim.scenario.files import load_preset
from macsim.scenario.names import scenario_name, scenario_notes
from macsim.scenario.setup import Setup
from macsim.studies import evidence
from macsim.studies.pinned import NOW
from macsim.studies.stress import standard_shocks, stress_test
from tests.documents import WORDY, WORDY_PINS, sheet_of, text_of
from tests.networks import case

TINY = Setup(case("tiny", {"start": dt.date(2024, 1, 1), "periods": 5}), 20)
# The browser's test counts the chart's words too.
WORDS_OUTSIDE_THE_CHART = 250


@pytest.mark.parametrize("name", ["aegean-2023", "aegean-2023-drift", "aegean-2020"])
def test_a_presets_sheet_has_the_first_screen_and_little_else(name):
    setup = Setup(load_preset(name), 100)
    page, plan = sheet_of(setup), solving.solve(setup, "adp", Control())
    text = text_of(page)
    assert len(text.split()) <= WORDS_OUTSIDE_THE_CHART
    assert headline(plan) in text
    assert outcome_cards(plan) in page.decode()
    assert "not official data" in text
    assert not re.search("standing rule|score|annex|Option", text, re.IGNORECASE)


def test_a_wordy_scenario_is_cut_to_fit_and_keeps_its_totals():
    found = evidence.for_sheet(WORDY, WORDY_PINS, Control())
    text = text_of(briefing(found))
    assert len(text.split()) <= WORDS_OUTSIDE_THE_CHART
    ledger = found.screen.plan.ledger
    assert f"Order {ledger.ordered[0, 0].sum():,} places" in text
    assert f"Move {ledger.transferred[0, 0].sum():,} people" in text


def test_the_sheet_solves_nothing_once_the_plan_is_on_screen(monkeypatch):
    solving.solve(TINY, "adp", Control())
    monkeypatch.delattr(solving, "trained")
    assert "A plan from 1 January 2024 to 24 March 2024." in text_of(sheet_of(TINY))


def test_only_the_pins_given_are_on_the_sheet():
    slower = TINY.changed({"expansion.delay": 2})
    extra = solving.solve(slower, "adp", Control()).estimate("extra_migrants").median
    assert f"<i>Slow</i> {about(extra)} " in text_of(
        sheet_of(TINY, {"<i>Slow</i>": slower.scenario})
    )


def test_options_say_when_their_events_differ():
    surge = TINY.changed({"events": [{"period": 2, "arrivals_factor": 2}]})
    assert "under different events" in text_of(sheet_of(surge, {"Calm": TINY.scenario}))


def test_a_group_is_called_the_examples_only_if_all_of_it_is():
    stay, *others = (each for each in ASSUMPTIONS if each.group == STAY.group)
    assert (
        borrowed(with_borrowed(load_preset("aegean-2023"), [stay, *others]), "groups") == STAY.group
    )
    assert "stay" not in borrowed(with_borrowed(load_preset("aegean-2023"), others), "groups")


def test_the_sheet_translates_macsims_names_for_options_but_not_the_users():
    with choice.using("el"):
        text = text_of(sheet_of(TINY, {"Budget": TINY.changed({"expansion.delay": 2}).scenario}))
        assert (tr(NOW) in text, NOW in text, "Budget" in text) == (True, False, True)


def test_a_what_if_has_the_grey_line_and_what_a_warning_changes():
    # Nobody comes or moves, so the only cause to build is the 100 places that burn.
    still = {"arrivals.levels": [0], "arrivals.probabilities": [1], "transfers.max_steps": 0}
    still |= {"sites.Island A.population": 200, "sites.Island B.population": 0, "periods": 9}
    fire = {"name": "Fire", "period": 3, "site": "Island A", "places_lost": 100}
    setup = TINY.changed(still | {"events": [fire]})
    found = evidence.for_sheet(setup, {}, Control())
    text = text_of(page := briefing(found))
    assert found.screen.baseline.scenario.events == ()
    assert b'"name":"Without the events"' in page
    assert "What if: Fire (from 12 February 2024, for good)." in text
    assert "Order no places" in text
    assert "If warned today, 6 weeks ahead Order 100 places on Island A, not 0." in text
    warned = text_of(sheet_of(setup.changed({"events.foreseen": True})))
    assert ("If warned" in warned, "Order 100 places" in warned) == (False, True)


def test_the_annex_sets_ready_made_shocks_aside_as_the_page_does():
    tried = TINY.changed({"events": standard_shocks(TINY.scenario)[0].events})
    sheet, annex = evidence.with_annex(tried, {}, Control())

    def figures(stress):
        runs = [stress.base, *(outcomes for _, outcomes in stress.ranked)]
        return [each["extra_migrants"].tolist() for each in runs]

    assert figures(annex.stress) == figures(stress_test(TINY, Control()))
    assert "are set aside here" in text_of(briefing(sheet, annex))


def test_only_a_translated_sheet_says_who_translated_it():
    said = "Translated by an AI model, and not checked by a native speaker."
    assert said not in text_of(sheet_of(TINY))
    with choice.using("el"):
        assert tr(said) in text_of(sheet_of(TINY))


@pytest.mark.parametrize("name", ["aegean-2023", "aegean-2023-drift", "aegean-2020"])
def test_a_translated_sheet_keeps_all_that_the_english_one_has(name):
    found = evidence.for_sheet(setup := Setup(load_preset(name), 100), {}, Control())

    def kept():
        page, scenario = briefing(found), setup.scenario
        own = [
            text in text_of(page) for text in (scenario_name(scenario), scenario_notes(scenario))
        ]
        return own, re.findall(rb"<(p|li|h2|tr)\b", page.partition(b"<body>")[2])

    english = kept()
    with choice.using("el"):
        assert kept() == english
