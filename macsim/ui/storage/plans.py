"""The latest plans that a user made or changed, each as the text of its link.

There are several, so that trying a slider on an example or on somebody's link loses nothing.
"""

import datetime as dt
import json
from dataclasses import dataclass, field
from typing import NamedTuple

import streamlit as st

from macsim import maxima
from macsim.errors import InputError
from macsim.language import marktr, tr
from macsim.scenario.links import from_link, to_link
from macsim.scenario.schema import Scenario
from macsim.scenario.setup import Setup
from macsim.ui import state
from macsim.ui.storage import store

PLANS_FORMAT = 1
_DAMAGED = marktr("The stored text is not a list of plans.")


class Plan(NamedTuple):
    link: str
    changed: dt.date
    setup: Setup


def _plan(entry: object) -> Plan:
    match entry:
        case {"link": str(link), "changed": str(day)}:
            return Plan(link, dt.date.fromisoformat(day), from_link(link))
    raise InputError(tr(_DAMAGED))


def read(text: str) -> list[Plan]:
    if not text:
        return []
    try:
        match json.loads(text):
            case {"format": int(version)} if version > PLANS_FORMAT:
                raise InputError(
                    tr("They were kept by a newer macsim. Upgrade macsim to open them.")
                )
            case {"format": 1, "plans": list(entries)} if len(entries) <= maxima.STORED_PLANS:
                return [_plan(entry) for entry in entries]
    except InputError:
        raise
    except (ValueError, RecursionError):
        pass
    raise InputError(tr(_DAMAGED))


def _text(plans: list[Plan]) -> str:
    entries = [{"link": plan.link, "changed": str(plan.changed)} for plan in plans]
    return json.dumps({"format": PLANS_FORMAT, "plans": entries}, separators=(",", ":"))


def _with_room(plans: list[Plan]) -> list[Plan]:
    """A changed example makes room for one more before a plan with its own name or sites does."""
    if len(plans) < maxima.STORED_PLANS:
        return plans
    examples = [plan for plan in plans if state.matching_preset(plan.setup.scenario)]
    return [plan for plan in plans if plan is not (examples or plans)[-1]]


@dataclass
class KeptPlans:
    slot: store.Slot[list[Plan]]
    # The latest setup in force, untouched presets aside, and what it was opened as.
    setup: Setup
    loaded: Scenario
    is_offering: bool = False
    # A change that the browser doesn't hold yet.
    unsaved: Plan | None = None
    # The links of the plan in force and of its earlier versions, which a change replaces.
    versions: set[str] = field(default_factory=set)
    # Every link that this tab has stored.
    made_here: set[str] = field(default_factory=set)

    def reconcile(self, setup: Setup, loaded: Scenario, today: dt.date) -> None:
        """Only a change is written: an idle tab never brings back what another has discarded."""
        if setup != self.setup and setup.scenario not in state.presets().values():
            link = to_link(setup)
            if loaded is self.loaded and setup.scenario.name == self.setup.scenario.name:
                self.versions |= {to_link(self.setup), link}
            else:
                self.versions = {link}
            self.setup, self.loaded, self.unsaved = setup, loaded, Plan(link, today, setup)
            self.made_here.add(link)
        if self.unsaved and self.slot.value[:1] == [self.unsaved]:
            self.versions, self.unsaved = {self.unsaved.link}, None
        self.slot.write(_text([self.unsaved, *_with_room(self.others())]) if self.unsaved else None)

    def others(self) -> list[Plan]:
        """The stored plans, latest first, less the one in force."""
        return [plan for plan in self.slot.value if plan.link not in self.versions]

    def offered(self) -> list[Plan]:
        """For a returning user, and never what they have just made and moved on from."""
        others = [plan for plan in self.others() if plan.link not in self.made_here]
        return others if self.is_offering else []

    def resume(self, plan: Plan) -> None:
        """Opening a stored plan is no change to it."""
        self.setup, self.loaded = plan.setup, plan.setup.scenario
        self.unsaved, self.versions, self.is_offering = None, {plan.link}, False

    def discard(self) -> None:
        self.unsaved, self.versions, self.is_offering = None, set(), False
        self.setup = state.opening_setup()  # So that a plan which Undo brings back is a change.
        self.slot.discard()


def kept() -> KeptPlans:
    if "kept-plans" not in st.session_state:
        now = state.session()
        # The address takes the example's link at once, so a reload of it is a plain visit too.
        is_plain_visit = now.setup == state.opening_setup()
        slot = store.slot("macsim.plans", read, patient=True)
        st.session_state["kept-plans"] = KeptPlans(slot, now.setup, now.loaded, is_plain_visit)
    found: KeptPlans = st.session_state["kept-plans"]
    return found
