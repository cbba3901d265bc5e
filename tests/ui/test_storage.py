"""Plans and typed counts in the browser's storage, with the browser played by the test."""

import datetime as dt
import json
from pathlib import Path

import pytest

from macsim import maxima
from macsim.scenario.setup import Setup
from macsim.ui import state
from macsim.ui.storage import counts, pins, plans
from macsim.ui.storage.store import Slot
from tests.networks import case

STORED = Path(__file__).with_name("stored")
TODAY = dt.date(2025, 6, 2)
EXAMPLE = state.opening_setup()
OWN = Setup(case("tiny"), 100).changed({"name": "Ours"})


def holding(read, text):
    slot = Slot(read)
    slot.hear(text)
    return slot


class Tab:
    def __init__(self, text="", opened=EXAMPLE):
        self.kept = plans.KeptPlans(holding(plans.read, text), opened, opened.scenario)
        self.loaded, self.slot = opened.scenario, self.kept.slot

    def show(self, setup, *, loaded=False):
        """Returns the setups that are stored afterwards."""
        self.loaded = setup.scenario if loaded else self.loaded
        self.kept.reconcile(setup, self.loaded, TODAY)
        if self.slot.wanted is not None:
            self.slot.hear(self.slot.wanted)
            self.kept.reconcile(setup, self.loaded, TODAY)
        assert self.slot.wanted is None
        return [plan.setup for plan in self.slot.value]


def with_own_plan():
    tab = Tab()
    tab.show(OWN, loaded=True)
    return tab


def slower(setup, delay=2):
    return setup.changed({"expansion.delay": delay})


def test_released_formats_are_read():
    assert counts.read((STORED / "typed-counts-1.json").read_text())["2025-05-20"] == "1.200"
    assert plans.read((STORED / "plans-1.json").read_text())[0].changed == TODAY
    assert pins.read((STORED.parents[1] / "scenario/stored/pins-1.toml").read_text("utf-8"))


def test_a_change_replaces_its_own_plan_even_after_a_reload():
    tab = with_own_plan()
    assert tab.show(slower(OWN)) == [slower(OWN)]
    assert Tab(tab.slot.text, slower(OWN)).show(slower(OWN, 3)) == [slower(OWN, 3)]


def test_a_first_visit_is_never_offered_its_own_earlier_plan():
    tab = Tab()
    tab.kept.is_offering = True
    tab.show(slower(EXAMPLE))
    assert len(tab.show(OWN, loaded=True)) == 2
    assert tab.kept.offered() == []
    returning = Tab(tab.slot.text).kept
    returning.is_offering = True
    assert len(returning.offered()) == 2


def test_a_look_at_a_preset_or_a_link_writes_nothing():
    tab = with_own_plan()
    for preset in state.presets().values():
        assert tab.show(Setup(preset), loaded=True) == [OWN]
    assert Tab(tab.slot.text, slower(OWN)).show(slower(OWN)) == [OWN]


def test_changing_somebodys_link_keeps_ones_own_plan_of_the_same_name():
    tab = Tab(with_own_plan().slot.text, slower(OWN))
    assert tab.show(slower(OWN, 3)) == [slower(OWN, 3), OWN]


def test_changed_examples_never_push_out_ones_own_plan():
    tab = with_own_plan()
    for weight in range(11, 12 + maxima.STORED_PLANS):
        tab = Tab(tab.slot.text)
        stored = tab.show(EXAMPLE.changed({"costs.alpha2": weight}))
    assert (len(stored), stored[-1]) == (maxima.STORED_PLANS, OWN)


def test_an_idle_tab_does_not_bring_back_a_discarded_plan():
    tab = with_own_plan()
    tab.slot.hear("")
    assert tab.show(OWN) == []


@pytest.mark.parametrize(
    "text",
    ["[", "[]", '{"format":2}', '{"format":1,"plans":[{"link":"1.x","changed":"2025-06-02"}]}'],
)
def test_unreadable_plans_are_replaced_only_when_discarded(text):
    tab = Tab(text)
    assert tab.show(OWN, loaded=True) == []
    assert tab.slot.problem
    assert tab.slot.text == text
    tab.slot.discard()
    assert tab.show(OWN) == [OWN]


@pytest.mark.parametrize(
    "text",
    ["[", "[]", '{"2025-13":"1"}', '{"2025-01":1}', " " * (maxima.STORED_CHARACTERS + 1)],
    ids=len,
)
def test_unreadable_counts_are_left_alone(text):
    kept = counts.KeptCounts(holding(counts.read, text), {"2025-03": "7"})
    kept.reconcile()
    assert kept.slot.problem
    assert (kept.slot.wanted, kept.all()) == (None, {"2025-03": "7"})


def test_counts_from_another_tab_join_this_ones_edits():
    kept = counts.KeptCounts(Slot(counts.read), {"2025-03": "7", "2025-04": ""})
    kept.slot.hear('{"2025-04":"1","2025-05":"2"}')
    kept.reconcile()
    assert json.loads(kept.slot.wanted) == {"2025-03": "7", "2025-05": "2"}
