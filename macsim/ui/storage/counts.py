"""Typed counts, as JSON from a month or a week's first day to the text that was typed."""

import datetime as dt
import json
import re
from dataclasses import dataclass, field

import streamlit as st

from macsim import maxima
from macsim.errors import InputError
from macsim.language import marktr, tr
from macsim.ui.storage import store

Counts = dict[str, str]

_DATE = re.compile(r"\d{4}-\d\d(-\d\d)?", re.ASCII)
_DAMAGED = marktr("The stored text is not a list of dates and counts.")


def read(text: str) -> Counts:
    try:
        counts = json.loads(text or "{}")
        if not isinstance(counts, dict):
            raise InputError(tr(_DAMAGED))
        for date, count in counts.items():
            if not (_DATE.fullmatch(date) and isinstance(count, str)):
                raise InputError(tr(_DAMAGED))
            dt.date.fromisoformat(f"{date}-01"[:10])
            count.encode()  # Half a character can't be shown.
    except (ValueError, RecursionError):
        raise InputError(tr(_DAMAGED)) from None
    return counts


@dataclass
class KeptCounts:
    slot: store.Slot[Counts]
    # Edits that the browser doesn't hold yet. A box that was emptied has "".
    edits: Counts = field(default_factory=dict)

    def all(self) -> Counts:
        return {date: text for date, text in (self.slot.value | self.edits).items() if text}

    def reconcile(self) -> None:
        """Only edits are written, so that another tab's counts stay."""
        stored = self.slot.value
        self.edits = {date: x for date, x in self.edits.items() if x != stored.get(date, "")}
        # An edit to an early date is never the one to make room.
        ranked = sorted(self.all().items(), key=lambda count: (count[0] in self.edits, count[0]))
        latest = dict(sorted(ranked[-maxima.STORED_COUNTS :]))
        self.slot.write(json.dumps(latest, separators=(",", ":")) if self.edits else None)

    def discard(self) -> None:
        self.edits = {}
        self.slot.discard()


def kept() -> KeptCounts:
    found: KeptCounts = st.session_state.setdefault(
        "kept-counts", KeptCounts(store.slot("macsim.typed-counts", read))
    )
    return found
