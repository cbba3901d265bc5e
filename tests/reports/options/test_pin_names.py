"""Names that macsim gives are stored in English, and only they are translated."""

from macsim.reports.options import pin_names


def test_only_our_own_names_are_translated(monkeypatch):
    monkeypatch.setattr(pin_names, "tr", lambda text, **values: text.format(**values).upper())
    assert pin_names.spare(["Option 1", "Option 3"]) == "Option 2"
    ours, theirs = ["Option 2", "Without events", "Current settings"], ["Option B", "Plan 2", "{x}"]
    assert list(pin_names.shown(ours + theirs).values()) == [*map(str.upper, ours), *theirs]
    assert pin_names.shown(["Option 1", "OPTION 1"])["Option 1"] == "Option 1"
