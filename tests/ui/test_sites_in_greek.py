"""The sites' boxes show the user's language, and the scenario keeps its own names."""

from macsim.language import tr
from macsim.language.choice import using
from macsim.ui.data.site_labels import box_label
from tests.ui.test_own_data import click, opened, sites, typed
from tests.ui.test_shell import PRESET, in_force, named


def in_greek():
    app = opened("data")
    app.session_state["language"] = "el"
    return app.run()


def test_a_name_left_as_shown_is_the_same_site():
    app = in_greek()
    with using("el"):
        name = tr("Lesvos")
        assert named(app.text_input, box_label(name, "share")).value == "36,4%"
        typed(app, {box_label(name, "name"): "Moria"})
        typed(app, {box_label("Moria", "name"): name})
        typed(app, {box_label(name, "departure_percent"): "12,5"})
        typed(app, {box_label(name, "capacity"): "8.720"})
        lesvos = sites(click(app, tr("Apply the edits")))["Lesvos"]
    assert (lesvos.departure_percent, lesvos.capacity) == (12.5, 8720)


def test_a_change_of_language_is_no_edit():
    app = in_greek()
    app.session_state["language"] = "en"
    # The test's own thread words the options that are on the screen.
    with using("el"):
        app.run()
    assert named(app.text_input, "Lesvos site").value == "Lesvos"
    assert in_force(click(app, "Apply the edits")) == PRESET
