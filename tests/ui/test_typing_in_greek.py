"""A typed number follows the language, and means the same after a change of language."""

import datetime as dt
from contextlib import contextmanager

import pytest

from macsim.language import tr, trc
from macsim.language.choice import using
from macsim.reports.kit import words
from macsim.scenario.assumptions import ASSUMPTIONS
from macsim.ui.data.site_labels import box_label
from tests.ui.test_own_data import click, opened, said, sites, starting, typed
from tests.ui.test_shell import PRESET, in_force, named

DAY = dt.date(2024, 1, 1)
MONTHS = [dt.date(2023, month, 1) for month in (10, 11, 12)]


@contextmanager
def turned(app, before, after):
    app.session_state["language"] = after
    # AppTest words the options that are on the screen, on this thread.
    with using(before):
        app.run()
    with using(after):
        yield


def kos(key):
    return box_label(tr("Kos"), key)


def shown(app, *labels):
    return [named(app.text_input, label).value for label in labels]


def test_a_site_box_refuses_the_other_languages_marks():
    app = opened("data")
    with turned(app, "en", "el"):
        for key, text, example in [
            ("capacity", "1,500", "1.500"),
            ("capacity", "50%", "1.500"),
            ("departure_percent", "1.500", "12,5"),
            ("departure_percent", "0.5", "12,5"),
        ]:
            click(typed(app, {kos(key): text}), tr("Apply the edits"))
            assert text in said(app.error)
            assert example in said(app.error).replace(text, "", 1)
            assert in_force(app) == PRESET
            click(app, tr("Discard these edits"))
        boxes = {"capacity": "8.720", "population": "1 500", "departure_percent": "1,500"}
        typed(app, {kos(key): text for key, text in boxes.items()})
        site = sites(click(app, tr("Apply the edits")))["Kos"]
    assert (site.capacity, site.population, site.departure_percent) == (8720, 1500, 1.5)


def test_unapplied_edits_keep_their_meaning_and_refused_ones_are_emptied():
    app = typed(opened("data"), {"Kos places": "8,720", "Kos departures": "1.500"})
    with turned(app, "en", "el"):
        assert shown(app, kos("capacity"), kos("departure_percent")) == ["8.720", "1,5%"]
        # The very text that English left in the cell.
        assert "8,720" in said(typed(app, {kos("capacity"): "8,720"}).error)
        typed(app, {kos("capacity"): "9.720", kos("population"): "1,500"})
    with turned(app, "el", "en"):
        assert shown(app, "Kos places", "Kos residents") == ["9720", ""]
        assert "1,500" in said(app.toast)
        assert in_force(click(app, "Apply the edits")) == PRESET
        site = sites(click(typed(app, {"Kos residents": "1,500"}), "Apply the edits"))["Kos"]
    assert (site.capacity, site.population, site.departure_percent) == (9720, 1500, 1.5)


def test_text_that_arrives_with_the_change_is_read_as_it_was_typed():
    app = opened("data")
    named(app.text_input, "Kos places").set_value("8,720")
    with turned(app, "en", "el"):
        assert sites(click(app, tr("Apply the edits")))["Kos"].capacity == 8720


def test_a_half_filled_new_site_follows_the_language():
    form = {"Name of the site": "1,500", "Places": "1,500", "Share of arrivals (%)": "1.125"}
    app = typed(opened("data"), form)
    with turned(app, "en", "el"):
        assert shown(app, *map(tr, form)) == ["1,500", "1.500", "1,1250"]
        assert "2,500" in said(
            click(typed(app, {tr("Residents"): "2,500"}), tr("Add this site")).error
        )
    with turned(app, "el", "en"):
        assert shown(app, "Places", "Residents") == ["1,500", ""]
        site = sites(click(typed(app, {"Residents": "7"}), "Add this site"))["1,500"]
    assert (site.capacity, site.share) == (1500, 0.01125)


def test_the_seasons_and_the_chances_follow_the_language():
    chain = [[0.5, 0.5], [0.5, 0.5]]
    arrivals = {"levels": [10, 20], "probabilities": [0.5, 0.5], "transitions": chain}
    arrivals |= {"seasonality": [1] * 12, "carry_over": 0}
    setup = PRESET.changed({f"arrivals.{key}": x for key, x in arrivals.items()} | {"periods": 3})
    app = opened("data", setup)
    app.session_state["data-view-asked"] = "Persistence and seasons"
    named(app.run().text_input, "Jan").set_value("1.500")

    def apply(button, texts):
        for label, text in texts.items():
            named(app.text_input, label).set_value(text)
        return in_force(click(app, tr(button))).scenario.arrivals

    with turned(app, "en", "el"):
        assert shown(app, "Ιαν") == ["1"]
        assert apply("Apply the factors", {"Ιαν": "1.500"}).seasonality[0] == 1
        assert "0,5" in said(app.error)
        factors = apply("Apply the factors", {"Ιαν": "1,500", "Φεβ": "0,5"}).seasonality
        assert factors[:2] == (1.5, 0.5)
        first, second = [box.label for box in app.text_input if box.value == "50"][:2]
        assert apply("Apply the chances", {first: "12.5", second: "87.5"}).transitions[0][0] == 0.5
        chances = apply("Apply the chances", {first: "12,5", second: "87,5"}).transitions
        assert chances[0] == (0.125, 0.875)
    with turned(app, "el", "en"):
        assert shown(app, "Jan", "Feb") == ["1.5", "0.5"]


def test_a_paste_is_read_in_the_language_that_it_was_pasted_in():
    app = starting(DAY)
    app.text_area[0].set_value("Site\tPlaces\nKos\t1,500").run()
    with turned(app, "en", "el"):
        assert (shown(app, kos("capacity")), said(app.error)) == (["1500"], "")
        app.text_area[0].set_value("Site\tPlaces\nKos\t2,500").run()
        assert "2,500" in said(app.error)
    with turned(app, "el", "en"):
        assert shown(app, "Kos places") == ["1500"]
        assert in_force(click(app, "Make the plan")) == PRESET
        assert shown(click(app, "Fill the boxes from it"), "Kos places") == ["2500"]


def test_the_other_boxes_of_a_new_start_are_written_anew():
    labels = "Residents then, at all sites", "Arrivals at these sites since"
    fare = "Moving one person (€)"
    app = typed(starting(DAY), {labels[0]: "1,500"})
    with turned(app, "en", "el"):
        assert (shown(app, tr(labels[0])), said(app.error)) == (["1.500"], "")
        assert "2,500" in said(typed(app, {tr(labels[1]): "2,500", tr(fare): "1,1250"}).error)
    with turned(app, "el", "en"):
        assert shown(app, *labels, fare) == ["1,500", "", "1.1250"]


def test_a_refused_assumption_never_turns_back_into_the_examples():
    app = starting(DAY)
    labels = [each.label for each in ASSUMPTIONS if not each.optional][:2]
    with turned(app, "en", "el"):
        typed(app, dict(zip(map(tr, labels), ("1.5", "πολλά"), strict=True)))
        assert "1.5" in said(app.error)
        assert "πολλά" in said(app.error)
        assert said(app.markdown).count(trc("a typed figure", "Refused")) == 2
    with turned(app, "el", "en"):
        assert shown(app, *labels) == ["", ""]
        assert "πολλά" in said(app.toast)
        assert in_force(click(app, "Make the plan")) == PRESET
        assert "4 still ha" in said(app.error)


def months():
    return [*map(words.short_month, MONTHS)]


def kept(app):
    return [text for _, text in sorted(app.session_state["kept-counts"].all().items())]


def counts_used(app):
    click(app, tr("Use these counts"))
    return app.session_state["history-source"].reading[1].counts.tolist()


def test_counts_that_were_typed_and_never_used_are_pointed_out():
    app = typed(starting(DAY), dict(zip(months(), ("900", "1200", "750"), strict=True)))
    assert "not in use yet" in said(app.warning)
    assert "not in use yet" not in said(click(app, "Use these counts").warning)


@pytest.mark.parametrize("texts", [("3,100", "1.200", "75"), ("3.100", "1 200", "75")])
def test_counts_kept_in_english_are_the_same_in_greek(texts):
    app = typed(starting(DAY), dict(zip(months(), texts, strict=True)))
    with turned(app, "en", "el"):
        assert [text.replace(" ", ".") for text in shown(app, *months())] == [
            "3.100",
            "1.200",
            "75",
        ]
        assert counts_used(app) == [3100, 1200, 75]
    assert kept(app) == [*texts]


def test_counts_typed_in_greek_are_kept_in_digits_or_not_at_all():
    app = starting(DAY)
    with turned(app, "en", "el"):
        typed(app, dict(zip(months(), ("8.720", "1,500", "75"), strict=True)))
        assert shown(app, *months()) == ["8.720", "1,500", "75"]
        assert "1,500" in said(click(app, tr("Use these counts")).error)
        assert app.session_state["history-source"].built_in
        assert kept(app) == ["8720", "75"]
    with turned(app, "el", "en"):
        assert shown(app, *months()) == ["8720", "", "75"]
        assert counts_used(typed(app, {months()[1]: "1,500"})) == [8720, 1500, 75]
