"""The sidebar: the scenario's levers, on every page."""

from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from macsim import maxima
from macsim.errors import InputError
from macsim.language import formats, joined, marktr, tr
from macsim.reports.kit import event_words, markup, words
from macsim.reports.options.lever_charts import departures_note
from macsim.reports.why import transfer_cap
from macsim.scenario.editing import change, value_of
from macsim.scenario.inputs import INPUTS
from macsim.scenario.names import scenario_name
from macsim.scenario.schema import Arrivals, Scenario
from macsim.scenario.setup import Setup
from macsim.scenario.validation import ScenarioError
from macsim.studies.levers import DEPARTURES, SPENDING_LIMIT, lever_at
from macsim.ui import language_switch, price_faults, state, widgets
from macsim.ui.callbacks import while_drawn
from macsim.ui.number_boxes import number_box
from macsim.ui.sidebar import drift_switch, fields

_LEVERS = (
    "costs.alpha1",
    "costs.alpha2",
    "expansion.delay",
    "expansion.unit",
    "transfers.step_percent",
)
_FOLDED = {
    marktr("Building and boats"): (
        "expansion.budget",
        "expansion.total_budget",
        "expansion.max_units",
        "transfers.boat_capacity",
        "transfers.max_steps",
        "costs.mainland_ratio",
    ),
    marktr("Horizon"): ("periods", "look_beyond"),
    marktr("The paper's methods"): (
        *(key for key in INPUTS if key.startswith("lookup.")),
        "basis.by_period",
    ),
}
_PRICES = ("prices.island_place", "prices.mainland_place", "prices.transfer")
_OVER_TIME = (
    "prices.running_night",
    "prices.emergency_night",
    "prices.standby_night",
    "expansion.life_years",
)
_OWN = "own"


def draw() -> InputError | None:
    """Draw the sidebar and put its values in force. Returns what keeps some of them out."""
    session = state.session()
    origin = session.origin
    with st.sidebar:
        st.html(markup.paragraph("macsim", "brand"))
        language_switch.draw()
        buttons = st.container(horizontal=True, gap="small", key="undo-and-reset")
        _preset_picker(session)
        values = _levers(origin.scenario)
        most_moved = st.container(key="most-moved")
        st.toggle(
            tr("Type exact values"), key="exact", on_change=while_drawn(session.redraw_inputs)
        )
        drift_switch.draw(origin.scenario)
        futures, seed, arrivals = origin.futures, origin.seed, None
        with _fold(marktr("Money")) as is_drawn:
            values |= _money(origin.scenario) if is_drawn else {}
        with _fold(marktr("Arrival levels")) as is_drawn:
            if is_drawn:
                arrivals = _arrival_levels(origin.scenario.arrivals)
                values |= _carry_over(origin.scenario.arrivals)
        with _fold(marktr("Departures")) as is_drawn:
            values |= _departures(origin.scenario) if is_drawn else {}
        for title, keys in _FOLDED.items():
            with _fold(title) as is_drawn:
                values |= fields.inputs(keys, origin.scenario) if is_drawn else {}
        with _fold(marktr("Futures and seed")) as is_drawn:
            if is_drawn:
                futures, seed = _simulation(origin)
    setup, refusal = session.setup, None
    try:
        # In two steps, so that the levers still work while the chances don't add up.
        setup = Setup(_with_levers(setup.scenario, values), futures, seed)
        setup = _with_arrivals(setup, *arrivals) if arrivals else setup
    except InputError as problem:
        refusal = problem
    before = session.setup.scenario
    session.move_to(setup)
    most_moved.html(markup.paragraph(transfer_cap.in_short(setup.scenario), "note"))
    for key in _LEVERS:
        if value_of(setup.scenario, key) != value_of(before, key):
            session.touched = key
    buttons.button(
        tr("Undo"),
        on_click=state.undo,
        type="tertiary",
        icon=":material/undo:",
        disabled=not session.earlier,
    )
    buttons.button(
        tr("Reset levers"),
        on_click=state.reset_levers,
        help=tr(
            "Back to the levers that this scenario was opened with. Your sites, forecast, "
            "events and all that is under Money stay."
        ),
        disabled=not refusal and state.with_levers_reset() == setup,
        type="tertiary",
        icon=":material/restart_alt:",
    )
    return refusal


@contextmanager
def _fold(title: str) -> Iterator[bool]:
    """Whether to draw its boxes. Until it is first opened they would only slow every slider.

    From then on they are always drawn, or they would forget what was typed.
    """
    fold = st.expander(tr(title), key=f"fold-{title}", on_change="rerun")
    opened: set[str] = st.session_state.setdefault("opened-folds", set())
    if fold.open:
        opened.add(title)
    with fold:
        yield title in opened


def _with_levers(scenario: Scenario, values: dict[str, object]) -> Scenario:
    try:
        return change(scenario, values)
    except ScenarioError as error:
        match error.faults[0].path:
            # The file's message speaks of keys and periods' numbers.
            case ("events", int(index), "period"):
                event = scenario.events[index]
                message = tr(
                    "Horizon: it would end too soon for “{event}”, from {start}. Keep {weeks} or "
                    "more, or first move the event on What if.",
                    event=event_words.title(scenario, [event]),
                    start=event_words.when(scenario, event.period),
                    weeks=words.weeks(event.period * scenario.weeks_per_period),
                )
                raise InputError(message) from None
            case ("prices", _):
                raise InputError(
                    tr("Money: {problem}", problem=price_faults.in_words(error.faults[0]))
                ) from None
        raise


def _with_arrivals(setup: Setup, levels: list[int], chances: list[float]) -> Setup:
    try:
        return setup.changed({"arrivals.levels": levels, "arrivals.probabilities": chances})
    except ScenarioError as error:
        # The boxes are in percent, where the file's message speaks of adding up to 1.
        if (fault := error.faults[0]).path[-1] != "probabilities":
            raise InputError(tr("Arrival levels: {problem}", problem=fault.message)) from None
        message = tr(
            "Arrival levels: the chances add up to {total}. Make them add up to 100%.",
            total=formats.percent(sum(chances)),
        )
        raise InputError(message) from None


def _preset_picker(session: state.Session) -> None:
    scenarios = dict(state.presets())
    # The user's own scenario stays on offer after a look at a preset.
    latest_first = (session.setup, *(step.setup for step in reversed(session.earlier)))
    for setup in latest_first:
        if not state.matching_preset(setup.scenario):
            scenarios[_OWN] = setup.scenario
            break
    chosen = state.matching_preset(session.setup.scenario) or _OWN
    key = state.input_key("preset")
    with st.container(key="lever-preset"):
        st.selectbox(
            tr("Preset"),
            scenarios,
            list(scenarios).index(chosen),
            lambda name: tr("Your own scenario") if name == _OWN else _short_name(scenarios[name]),
            key,
            on_change=while_drawn(
                lambda: state.put_in_force(scenarios[st.session_state[key]], loaded=True)
            ),
        )


def _short_name(preset: Scenario) -> str:
    """The sidebar would cut the full names off before they differ."""
    place = scenario_name(preset).split()[0]
    if preset.arrivals.carry_over:
        return tr("{place}, {start:MMM y}, drifting", place=place, start=preset.start)
    return tr("{place}, {start:MMM y}, steady", place=place, start=preset.start)


def _levers(scenario: Scenario) -> dict[str, object]:
    values: dict[str, object] = {}
    for key in _LEVERS:
        with st.container(key=f"lever-{key.rpartition('.')[2]}"):
            if st.session_state.get("exact"):
                values[key] = fields.box(key, scenario)
            else:
                values[key] = fields.slider(key, scenario)
    return values


def _money(scenario: Scenario) -> dict[str, object]:
    limit = fields.millions_box(SPENDING_LIMIT, scenario)
    widgets.note(tr("The most for building, over the whole plan. Nothing else counts towards it."))
    return {SPENDING_LIMIT: limit} | fields.inputs((*_PRICES, *_OVER_TIME), scenario)


def _departures(scenario: Scenario) -> dict[str, object]:
    typed = fields.box(DEPARTURES, scenario, with_help=False)
    widgets.note(joined(tr(INPUTS[DEPARTURES].meaning), tr("Deciding cases faster raises it.")))
    widgets.note(departures_note(scenario))
    return lever_at(scenario, DEPARTURES, typed)


def _simulation(origin: Setup) -> tuple[int, int]:
    futures = number_box(
        tr("Futures"),
        1,
        maxima.FUTURES,
        origin.futures,
        100,
        key=state.input_key("futures"),
        help=tr("How many random futures the plan is tried on. More give narrower intervals."),
    )
    seed = number_box(
        tr("Seed"),
        0,
        maxima.SEED,
        origin.seed,
        key=state.input_key("seed"),
        help=tr("The same seed gives the same plan and the same futures."),
    )
    return futures, seed


def _carry_over(arrivals: Arrivals) -> dict[str, object]:
    """It stays above 0 here, so that only the switch turns drift off."""
    if not arrivals.carry_over:
        return {}
    declared, value = INPUTS["arrivals.carry_over"], arrivals.carry_over
    key = state.input_key(declared.key)
    label, meaning = tr(declared.label), tr(declared.meaning)
    typed = number_box(label, min(value, 0.01), 1.0, value, 0.05, key=key, help=meaning)
    return {declared.key: typed}


def _arrival_levels(arrivals: Arrivals) -> tuple[list[int], list[float]]:
    persistent = arrivals.transitions is not None
    if persistent:
        widgets.note(tr("Persistence is on, so its table on the Data page sets the later chances."))
    count = number_box(
        tr("Number of levels"),
        1,
        maxima.LEVELS,
        len(arrivals.levels),
        key=state.input_key("levels"),
        disabled=persistent,
    )
    known = list(zip(arrivals.levels, arrivals.probabilities, strict=True))
    levels: list[int] = []
    chances: list[float] = []
    for row in range(count):
        level, chance = known[row] if row < len(known) else (max(arrivals.levels), 0.0)
        left, right = st.columns(2, gap="xsmall")
        key = state.input_key(f"level-{row}")
        with left:
            label = tr("People, level {number}", number=row + 1)
            levels.append(number_box(label, 0, maxima.PEOPLE, level, key=key))
        if count == 1:
            return levels, [1.0]
        shown = round(100 * chance, 8)
        with right:
            typed = number_box(tr("Chance (%)"), 0.0, 100.0, shown, 5.0, key=f"chance-{key}")
        chances.append(chance if typed == shown else round(typed / 100, 10))
    total = formats.percent(sum(chances))
    widgets.note(tr("People arriving in one period. The chances add up to {total}.", total=total))
    return levels, chances
