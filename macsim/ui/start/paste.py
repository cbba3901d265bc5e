"""The box for pasting places and residents. It fills the sites' boxes, and says what it read."""

from typing import NamedTuple

import streamlit as st

from macsim.errors import InputError
from macsim.reading.pasted import Pasted, read_pasted, site_named
from macsim.reading.sheets.cells import quote
from macsim.reading.sites import FIELDS
from macsim.reports.kit.safe_text import for_markdown
from macsim.reports.kit.words import count, listed
from macsim.scenario.schema import Scenario
from macsim.ui import widgets
from macsim.ui.data.site_draft import Cells, RowId, draft

_FILLED = "paste-filled"
_LEAVE_OUT = ""
_ORDERS = {
    1: (("population",), ("capacity",)),
    2: (("capacity", "population"), ("population", "capacity")),
}


class Outcome(NamedTuple):
    """`unsettled` holds the plan back. `new_site` is a pasted row that may be a site to add."""

    unsettled: bool = False
    new_site: Cells | None = None


def draw(scenario: Scenario) -> Outcome:
    text = st.text_area(
        "Or paste from a spreadsheet",
        # It empties along with the edits that it made.
        key=f"paste-{draft().times_cleared}",
        placeholder="Three columns: site, places and residents. The header row is optional.",
        height=130,
        persist_state="session",
    )
    if st.button("Fill the boxes from it") or not text.strip():
        st.session_state.pop(_FILLED, None)
    if not text.strip():
        return Outcome()
    ids = {cells["name"]: row for row, cells in draft().rows(scenario).items()}
    try:
        pasted = read_pasted(text, list(ids))
    except InputError as problem:
        widgets.error(problem)
        return Outcome(unsettled=True)
    if not (keys := pasted.keys or _ask_order(pasted, text)):
        return Outcome(unsettled=True)
    cells = {
        name: {key: str(n) for key, n in zip(keys, counts, strict=True) if n is not None}
        for name, counts in pasted.counts.items()
    }
    sites = _match(list(cells), list(ids), text)
    taken = [site for site in sites.values() if site]
    if len(set(taken)) < len(taken):
        widgets.error("Two pasted rows are for the same site. Leave one out.")
        return Outcome(unsettled=True)
    _fill({ids[site]: cells[name] for name, site in sites.items() if site}, scenario, text)
    filled = [site for name, site in sites.items() if site and cells[name]]
    said = (
        f"Read {listed([FIELDS[x].label.lower() for x in keys])} for {count(len(filled), 'site')}."
    )
    if absent := [site for site in ids if site not in filled]:
        said += f" Nothing for {listed(absent)}."
    if gaps := [site for name, site in sites.items() if site and 0 < len(cells[name]) < len(keys)]:
        said += f" A cell is blank for {listed(gaps)}, so its box is unchanged."
    if pasted.left_out:
        said += f" Left out: {listed(pasted.left_out)}."
    widgets.say(said)
    unknown = [name for name, site in sites.items() if site is None]
    return Outcome(True, {"name": unknown[0]} | cells[unknown[0]]) if unknown else Outcome()


def _ask_order(pasted: Pasted, text: str) -> tuple[str, ...] | None:
    name, counts = next(iter(pasted.counts.items()))
    figures = listed(["a blank" if n is None else f"{n:,}" for n in counts])
    return st.radio(
        for_markdown(f"{name} has {figures}. Which is it?"),
        _ORDERS[len(counts)],
        None,
        lambda keys: ", then ".join(FIELDS[key].label.lower() for key in keys).capitalize(),
        widgets.key_for("paste-order", text),
        persist_state="session",
    )


def _match(names: list[str], sites: list[str], text: str) -> dict[str, str | None]:
    """The site of each pasted name. None until the user has said what an unknown one is."""
    found = {name: site_named(name, sites) for name in names}
    free = [site for site in sites if site not in found.values()]
    for name in [name for name in names if not found[name]]:
        found[name] = st.selectbox(
            for_markdown(f"{quote(name)} is not one of the sites"),
            [*free, _LEAVE_OUT],
            None,
            lambda site: f"It is {site}" if site else "Leave it out",
            widgets.key_for("paste-name", repr((name, text))),
            placeholder="Choose, or use Add a site",
            persist_state="session",
        )
    return found


def _fill(cells: dict[RowId, Cells], scenario: Scenario, text: str) -> None:
    """Fill each box once, so that later typing stands, and take back what a new answer undoes."""
    last_text, done, before = st.session_state.get(_FILLED, (None, {}, {}))
    if last_text != text:
        done, before = {}, draft().rows(scenario)
    changed = {
        # A site added since then has its figures from the form.
        row: {key: before[row][key] for key in done.get(row, {})} | cells.get(row, {})
        for row in (done.keys() | cells.keys()) & before.keys()
        if done.get(row) != cells.get(row)
    }
    if changed:
        draft().fill(changed)
    st.session_state[_FILLED] = (text, cells, before)
