"""The sidebar's switch between drifting arrivals and steady ones."""

from functools import partial

import streamlit as st

from macsim.errors import InputError
from macsim.language import formats, joined, tr
from macsim.scenario.editing import change
from macsim.scenario.schema import Scenario
from macsim.ui import changes, state
from macsim.ui.callbacks import while_drawn

# Assumed, for a scenario that has never drifted: midway between steady and a random walk.
DEFAULT_CARRY_OVER = 0.5
_PLACE = "drift"


def draw(scenario: Scenario) -> None:
    drifts = bool(scenario.arrivals.carry_over)
    st.toggle(
        tr("Drifting arrivals"),
        drifts,
        state.input_key("drift"),
        tr(
            "On: a rise or fall in arrivals tends to last, as on real routes. Off: arrivals are "
            "steady, and keep to the same few levels, as in the paper."
        ),
        on_change=while_drawn(_make_steady if drifts else _make_drifting),
    )
    changes.show_outcome(_PLACE)


def _make_steady() -> None:
    session = state.session()
    scenario = session.setup.scenario
    session.carry_overs[scenario.name] = scenario.arrivals.carry_over
    persistence = session.set_aside.pop((scenario.name, scenario.arrivals.levels), {})
    changes.attempt(_PLACE, partial(change, values={"arrivals.carry_over": 0.0} | persistence))


def _make_drifting() -> None:
    session = state.session()
    scenario = session.setup.scenario
    arrivals, said = scenario.arrivals, []
    # If the change is refused, the switch must spring back.
    session.redraw_inputs()
    if not min(arrivals.levels):
        problem = tr(
            "Drift multiplies arrivals, so no level can be 0. Raise it under Arrival levels."
        )
        changes.refuse(_PLACE, InputError(problem))
        return
    as_loaded = session.loaded.arrivals.carry_over if session.loaded.name == scenario.name else 0
    known = session.carry_overs.get(scenario.name, as_loaded)
    if not known:
        said.append(
            tr(
                "This assumes that {percent} of each surprise stays. Change that "
                "under Arrival levels, or fit it on the Data page.",
                percent=formats.percent(DEFAULT_CARRY_OVER),
            )
        )
    persistence = {
        "arrivals.transitions": arrivals.transitions,
        "arrivals.current": arrivals.current,
    }
    if arrivals.transitions:
        session.set_aside[scenario.name, arrivals.levels] = dict(persistence)
        said.append(tr("The persistence table comes back if you switch off with the same levels."))
    values = dict.fromkeys(persistence) | {"arrivals.carry_over": known or DEFAULT_CARRY_OVER}
    changes.attempt(_PLACE, partial(change, values=values), joined(*said))
