"""The box for pasting places and residents. It fills the sites' boxes, and says what it read."""

from typing import NamedTuple

import streamlit as st

from macsim.errors import InputError
from macsim.language import choice, joined, marktr, tr, trc, trn
from macsim.reading.pasted import Pasted, read_pasted
from macsim.reading.sheets.cells import quote
from macsim.reading.sites.vocabulary import site_named
from macsim.reports.kit.safe_text import for_markdown
from macsim.scenario.names import every_name, shown_name
from macsim.scenario.schema import Scenario
from macsim.ui import widgets
from macsim.ui.data.site_draft import Cells, RowId, draft

_FILLED, _PASTED_IN = "paste-filled", "pasted-in"
_LEAVE_OUT = ""
_ORDERS = {
    ("population",): marktr("Residents"),
    ("capacity",): marktr("Places"),
    ("capacity", "population"): marktr("Places, then residents"),
    ("population", "capacity"): marktr("Residents, then places"),
}


class Outcome(NamedTuple):
    """`unsettled` holds the plan back. `new_site` is a pasted row that may be a site to add."""

    unsettled: bool = False
    new_site: Cells | None = None


def draw(scenario: Scenario) -> Outcome:
    text = st.text_area(
        tr("Or paste from a spreadsheet"),
        # It empties along with the edits that it made.
        key=f"paste-{draft().times_cleared}",
        placeholder=tr("Three columns: site, places and residents. The header row is optional."),
        height=130,
        persist_state="session",
    )
    if st.button(tr("Fill the boxes from it")) or not text.strip():
        st.session_state.pop(_FILLED, None)
        st.session_state.pop(_PASTED_IN, None)
    if not text.strip():
        return Outcome()
    ids = {cells["name"]: row for row, cells in draft().rows(scenario).items()}
    known = _known_names(scenario, list(ids))
    shown = {site: shown_name(scenario, site) for site in ids}
    try:
        with choice.using(_language_of(text)):
            pasted = read_pasted(text, list(known))
    except InputError as problem:
        widgets.error(problem)
        return Outcome(unsettled=True)
    if not (keys := pasted.keys or _ask_order(pasted, text)):
        return Outcome(unsettled=True)
    cells = {
        name: {key: str(n) for key, n in zip(keys, counts, strict=True) if n is not None}
        for name, counts in pasted.counts.items()
    }
    sites = _match(list(cells), known, shown, text)
    taken = [site for site in sites.values() if site]
    if len(set(taken)) < len(taken):
        widgets.error(tr("Two pasted rows are for the same site. Leave one out."))
        return Outcome(unsettled=True)
    _fill({ids[site]: cells[name] for name, site in sites.items() if site}, scenario, text)
    read = {site: cells[name] for name, site in sites.items() if site and cells[name]}
    widgets.say(_account(read, keys, shown, pasted))
    unknown = [name for name, site in sites.items() if site is None]
    return Outcome(True, {"name": unknown[0]} | cells[unknown[0]]) if unknown else Outcome()


def _language_of(text: str) -> str:
    """The one that it was pasted in, so that a change of language gives no figure a new meaning."""
    if st.session_state.get(_PASTED_IN, ("", ""))[0] != text:
        st.session_state[_PASTED_IN] = (text, choice.current().code)
    return str(st.session_state[_PASTED_IN][1])


def _known_names(scenario: Scenario, sites: list[str]) -> dict[str, str]:
    """Each site by its own name, and an example's island by its name in any language too."""
    kept = (site for site in scenario.sites if site.name in sites)
    known = {name: site.name for site in kept for name in every_name(site)}
    return known | {site: site for site in sites}


def _account(
    read: dict[str, Cells], keys: tuple[str, ...], shown: dict[str, str], pasted: Pasted
) -> str:
    figures = {
        "capacity": trc("what was pasted", "places"),
        "population": trc("what was pasted", "residents"),
        "emergency_places": trc("what was pasted", "emergency places"),
    }
    said = [
        trn(
            "Read {figures} for {count} site.",
            "Read {figures} for {count} sites.",
            len(read),
            figures=[figures[key] for key in keys],
        )
    ]
    if absent := [name for site, name in shown.items() if site not in read]:
        said.append(tr("Nothing for {sites}.", sites=absent))
    if gaps := [shown[site] for site, cells in read.items() if len(cells) < len(keys)]:
        said.append(tr("A cell is blank for {sites}, so its box is unchanged.", sites=gaps))
    if pasted.left_out:
        said.append(trc("of what was pasted", "Left out: {parts}.", parts=pasted.left_out))
    return joined(*said)


def _ask_order(pasted: Pasted, text: str) -> tuple[str, ...] | None:
    name, counts = next(iter(pasted.counts.items()))
    figures = [tr("a blank") if n is None else n for n in counts]
    return st.radio(
        for_markdown(tr("{name} has {figures}. Which is it?", name=name, figures=figures)),
        [keys for keys in _ORDERS if len(keys) == len(counts)],
        None,
        lambda keys: tr(_ORDERS[keys]),
        widgets.key_for("paste-order", text),
        persist_state="session",
    )


def _match(
    names: list[str], known: dict[str, str], shown: dict[str, str], text: str
) -> dict[str, str | None]:
    """The site of each pasted name. None until the user has said what an unknown one is."""
    found = {
        name: known[same] if (same := site_named(name, list(known))) else None for name in names
    }
    answers = {
        site: tr("It is {site}", site=name)
        for site, name in shown.items()
        if site not in found.values()
    } | {_LEAVE_OUT: trc("a pasted row", "Leave it out")}
    for name in [name for name in names if not found[name]]:
        found[name] = st.selectbox(
            for_markdown(tr("{name} is not one of the sites", name=quote(name))),
            list(answers),
            None,
            answers.__getitem__,
            widgets.key_for("paste-name", repr((name, text))),
            placeholder=tr("Choose, or use Add a site"),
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
