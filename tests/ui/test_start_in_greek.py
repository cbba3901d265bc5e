"""Start from today in another language, and across a change of language."""

import datetime as dt

from macsim.language.choice import using
from tests.ui.test_own_data import click, sites, starting, typed
from tests.ui.test_shell import PRESET, in_force, named

DAY = dt.date(2024, 1, 1)


def in_greek(app):
    app.session_state["language"] = "el"
    return app.run()


def made(app):
    # AppTest words each widget's options again, on this thread.
    with using("el"):
        return click(app, "Δημιουργία σχεδίου")


def test_an_island_is_known_by_its_greek_name_and_keeps_its_own():
    app = in_greek(starting(DAY))
    app.text_area[0].set_value("Site\tPlaces\tResidents\nΛΕΣΒΟΣ\t10\t20\nKos\t30\t40")
    after = sites(made(app))
    assert list(after) == [site.name for site in PRESET.scenario.sites]
    assert (after["Lesvos"].population, after["Kos"].population) == (20, 40)
    assert in_force(app).scenario.name == "Νησιά Αιγαίου, από 1 Ιανουαρίου 2024"


def test_a_typed_figure_keeps_its_meaning_and_an_untouched_one_stays_borrowed():
    figures = {"An island place (€)": "12,500", "Moving one person (€)": "40.5"}
    english = in_force(click(typed(starting(DAY), figures), "Make the plan")).scenario
    app = in_greek(typed(starting(DAY), figures))
    assert named(app.text_input, "Θέση σε νησί (€)").value == "12.500"
    greek = in_force(made(app)).scenario
    assert greek.model_copy(update={"name": english.name, "notes": english.notes}) == english
