"""What one user is looking at. It lives in their session, and in their own browser."""

import runpy
from collections import deque
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import NamedTuple

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from macsim.errors import InputError
from macsim.paths import ROOT
from macsim.scenario.editing import change
from macsim.scenario.files import load_preset, preset_names
from macsim.scenario.inputs import INPUTS
from macsim.scenario.links import from_link, to_link
from macsim.scenario.pins import Pins
from macsim.scenario.schema import Scenario
from macsim.scenario.setup import FUTURES, Setup, most_futures
from macsim.studies.levers import DEPARTURES, lever_at, lever_value

OPENING_PRESET = "aegean-2023-drift"
_LINK = "s"
_UNDO_STEPS = 100
_LEVERS = ("costs", "expansion", "transfers", "lookup", "basis", "look_beyond")


class Step(NamedTuple):
    """What Undo brings back."""

    setup: Setup
    loaded: Scenario
    baseline: Setup


@dataclass
class Session:
    """`setup` is in force. The sidebar began at `origin`. Reset takes the levers of `loaded`.

    Changes are shown against `baseline`: the scenario as it was opened, until another is kept.
    """

    setup: Setup
    origin: Setup
    loaded: Scenario
    baseline: Setup
    earlier: deque[Step] = field(default_factory=lambda: deque(maxlen=_UNDO_STEPS))
    # The tops of the main chart's axes, as they were last drawn.
    axis_tops: tuple[float, ...] | None = None
    pins: Pins = field(default_factory=dict)
    revision: int = 0
    # The slider that led to `setup`, if one did.
    touched: str | None = None
    # What the switch for drift took out: by the scenario's name, and by its name and levels.
    carry_overs: dict[str, float] = field(default_factory=dict)
    set_aside: dict[tuple[str, tuple[int, ...]], dict[str, object]] = field(default_factory=dict)

    def move_to(self, setup: Setup) -> None:
        if setup != self.setup:
            self.earlier.append(Step(self.setup, self.loaded, self.baseline))
            self.setup, self.touched = setup, None

    def redraw_inputs(self) -> None:
        self.origin = self.setup
        self.revision += 1


@cache
def presets() -> dict[str, Scenario]:
    names = sorted(preset_names(), key=lambda name: name != OPENING_PRESET)
    return {name: load_preset(name) for name in names}


def opening_setup() -> Setup:
    return Setup(presets()[OPENING_PRESET])


def _network(scenario: Scenario) -> list[dict[str, object]]:
    """The sites, less their departures and emergency places, which are levers."""
    return [
        site.model_dump(exclude={"departure_percent", "emergency_places"})
        for site in scenario.sites
    ]


def _departures_as(scenario: Scenario, other: Scenario) -> Scenario:
    """With the lever for departures where the other has it."""
    return change(scenario, lever_at(scenario, DEPARTURES, lever_value(other, DEPARTURES)))


def matching_preset(scenario: Scenario) -> str | None:
    """The preset that a scenario began as, if it still has that name and those sites."""
    for name, preset in presets().items():
        if preset.name == scenario.name and _network(preset) == _network(scenario):
            return name
    return None


def begin() -> None:
    """Start the session from the address. Raises `InputError` if the link is damaged."""
    if "session" not in st.session_state:
        link = st.query_params.get(_LINK)
        setup = opening_setup() if link is None else from_link(link)
        preset = matching_preset(setup.scenario)
        loaded = presets()[preset] if preset else setup.scenario
        if _departures_as(loaded, setup.scenario).sites != setup.scenario.sites:
            # No move of the lever gives these departures, so they are the user's data.
            loaded = _departures_as(loaded, setup.scenario)
        st.session_state["session"] = Session(setup, setup, loaded, setup)


def forget_link() -> None:
    st.query_params.pop(_LINK, None)


def session() -> Session:
    if "session" not in st.session_state:
        # A cold server runs a page of `pages/` alone when its address is the first one asked for.
        runpy.run_path(str(ROOT / "app.py"), run_name="__main__")
        st.stop()
    found: Session = st.session_state["session"]
    return found


def current() -> Setup:
    return session().setup


def input_key(name: str) -> str:
    """The key for a widget that must start afresh whenever the scenario is replaced."""
    return f"{name}-revision-{session().revision}-"


def inputs_as_set() -> dict[str, object]:
    """What the widgets for the scenario's inputs hold, by their keys."""
    ending, held = input_key(""), st.session_state.to_dict()
    return {key: held[key] for key in (name + ending for name in INPUTS) if key in held}


def hide_replaced_inputs() -> None:
    """Streamlit would show them beside their successors until the page has finished computing."""
    replaced = f'[class*="-revision-"]:not([class*="{input_key("")}"])'
    st.html(f"<style>{replaced} {{ display: none; }}</style>")


def _switch_to(setup: Setup) -> None:
    now = session()
    now.move_to(setup)
    now.redraw_inputs()


def put_in_force(scenario: Scenario, *, loaded: bool = False) -> None:
    """Replace the scenario, so that Undo can bring the old one back.

    Call it from a callback, or follow it with `st.rerun()`, since the sidebar is drawn first.
    `loaded` marks a whole new scenario, which becomes the baseline, and to which Reset returns.
    """
    now = session()
    _switch_to(Setup(scenario, min(now.setup.futures, most_futures(scenario)), now.setup.seed))
    if loaded:
        now.loaded, now.baseline, now.axis_tops = scenario, now.setup, None


def open_setup(setup: Setup) -> None:
    """Put a whole new scenario in force with its own futures and seed."""
    put_in_force(setup.scenario, loaded=True)
    now = session()
    now.setup = now.origin = now.baseline = setup


def keep_as_baseline() -> None:
    session().baseline = current()


def put_sites_in_force(scenario: Scenario) -> None:
    """Departures are a lever too, but those given with the sites are data, which Reset keeps."""
    now = session()
    before, after = (
        {x.departure_percent for x in each.sites} for each in (now.setup.scenario, scenario)
    )
    put_in_force(scenario)
    if before != after:
        now.loaded = _departures_as(now.loaded, scenario)


def with_levers_reset() -> Setup:
    """The sites, the forecast, the start, the name, the events and the money stay."""
    scenario, loaded = current().scenario, session().loaded
    # A horizon that was lengthened to hold an event must still hold it.
    periods = max([loaded.periods, *(event.period + 1 for event in scenario.events)])
    levers = {key: getattr(loaded, key) for key in _LEVERS} | {"periods": periods}
    money = scenario.expansion.model_dump(include={"spending_limit", "life_years"})
    levers["expansion"] = loaded.expansion.model_copy(update=money)
    try:
        restored = _departures_as(scenario.model_copy(update=levers), loaded)
        return Setup(restored, min(FUTURES, most_futures(restored)))
    except InputError:  # The old levers don't suit the sites or events that came since.
        return current()


def reset_levers() -> None:
    _switch_to(with_levers_reset())


def undo() -> None:
    now = session()
    if now.earlier:
        step = now.earlier.pop()
        if step.loaded is not now.loaded:
            now.baseline, now.axis_tops = step.baseline, None
        now.setup, now.loaded, now.touched = step.setup, step.loaded, None
        now.redraw_inputs()


def go_to(page: Path | StreamlitPage) -> None:
    """A switch of page in code empties the sidebar's widgets, so they must start from here."""
    session().redraw_inputs()
    st.switch_page(page)


def write_link() -> None:
    if st.query_params.get(_LINK) != (link := to_link(current())):
        st.query_params[_LINK] = link
