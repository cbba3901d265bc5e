import datetime as dt
import pickle
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from macsim.errors import InputError
from macsim.language import choice, formats, joined, retell, tr
from macsim.language.typed import read_number
from macsim.reports.kit import style, words
from macsim.scenario.editing import change
from macsim.scenario.files import load_preset
from macsim.scenario.names import scenario_name, site_names

DAY = dt.date(2023, 9, 4)


@pytest.mark.parametrize(
    ("write", "english", "greek"),
    [
        (lambda: words.about(8721), "8,720", "8.720"),
        (lambda: words.about(-0.54), "−0.5", "−0,5"),
        (lambda: words.about(1_860_000), "1.86 million", "1,86 εκατ."),
        (lambda: words.span(1.2e6, 1.9e6), "1.2 to 1.9 million", "1,2 έως 1,9 εκατ."),
        (lambda: words.euros(12_400), "€12,400", "12.400 €"),
        (lambda: formats.euros(62.5), "€62.50", "62,50 €"),
        (lambda: words.euros_in_short(84.2e6), "€84.2m", "84,2 εκατ. €"),
        (lambda: words.percent(0.004), "0.4%", "0,4%"),
        (lambda: words.day(DAY), "4 September 2023", "4 Σεπτεμβρίου 2023"),
        (lambda: words.month(DAY), "September 2023", "Σεπτέμβριος 2023"),
        (lambda: words.short_day(DAY), "4 Sep 2023", "4 Σεπ 2023"),
        (lambda: words.weeks(1), "1 week", "1 εβδομάδα"),
        (lambda: words.weeks(1.5), "1.5 weeks", "1,5 εβδομάδες"),
        (lambda: words.people(np.int64(12_345)), "12,345 people", "12.345 άτομα"),
        (
            lambda: tr("Tried: {values}.", values=words.about(2e6)),
            "Tried: 2 million.",
            "Δοκιμάστηκαν: 2 εκατ.",
        ),
        (lambda: formats.listed("abc"), "a, b and c", "a, b και c"),
        (lambda: formats.fixed(1234.5, 2), "1,234.50", "1.234,50"),
    ],
)
def test_figures_are_written_as_each_language_writes_them(write, english, greek):
    assert write() == english
    with choice.using("el"):
        assert write().replace("\N{NO-BREAK SPACE}", " ") == greek


@pytest.mark.parametrize(
    ("tag", "code"),
    [("el-GR", "el"), ("EL", "el"), ("en-US", "en"), ("fr", None), ("../el", None), (None, None)],
)
def test_a_browsers_tag_finds_its_language(tag, code):
    assert choice.closest(tag) == code


def test_two_threads_keep_their_own_languages():
    both_chosen = Barrier(2)

    def say(code):
        with choice.using(code):
            both_chosen.wait()
            return words.weeks(3)

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(say, ["el", "en"])) == ["3 εβδομάδες", "3 weeks"]


def test_an_error_from_another_thread_or_process_is_told_in_the_readers_language():
    with ThreadPoolExecutor(1) as pool:
        problem = pool.submit(read_number, "x", 0, 5000).exception()
    for each in (problem, pickle.loads(pickle.dumps(problem))):
        assert str(each) == "Give a whole number from 0 to 5,000."
        with choice.using("el"):
            assert str(each) == "Δώστε ακέραιο αριθμό από 0 έως 5.000, χωρίς κόμμα."


def test_a_users_text_is_neither_translated_nor_filled_in():
    said = joined(tr("Did you mean '{word}'?", word="Period {word}"), "Period")
    with choice.using("el"):
        assert retell(said) == "Μήπως εννοείτε 'Period {word}'; Period"


def test_only_a_presets_own_names_are_translated():
    preset = load_preset("aegean-2023")
    own = change(preset, {"name": "Period", "sites.Chios.latitude": 10, "sites.Kos.name": "Plan"})
    with choice.using("el"):
        assert scenario_name(preset) == "Νησιά Αιγαίου, Σεπτέμβριος 2023"
        assert scenario_name(own) == "Period"
        assert scenario_name(change(own, {"name": None})) == "Σενάριο χωρίς τίτλο"
        shown = site_names(own)
    assert (shown["Lesvos"], shown["Chios"], shown["Plan"]) == ("Λέσβος", "Chios", "Plan")


@pytest.mark.parametrize(
    ("text", "high", "value"),
    [
        ("8.720", 10_000, 8720),
        (" 8720 ", 10_000, 8720),
        ("0,5", 10.0, 0.5),
        ("1.234,50", 1e6, 1234.5),
        ("0,125", 1e6, 0.125),
        ("1,125", 100.0, 1.125),
        ("20,0000", 1e6, 20),
    ],
)
def test_greek_is_typed_as_greek(text, high, value):
    with choice.using("el"):
        assert read_number(text, 0, high) == value


@pytest.mark.parametrize(
    ("text", "high"),
    [
        *((text, 10_000) for text in ("8,720", "2,000", "8.72", "10.001", "-1", "", "1e3", "٣")),
        *((text, 1e6) for text in ("0.5", "0.500", "1.5", "20,000", "1,234.5", "nan", "1" * 50)),
    ],
)
def test_what_could_be_misread_in_greek_is_refused(text, high):
    with choice.using("el"), pytest.raises(InputError):
        read_number(text, 0, high)


@given(st.integers(0, 10**9), st.sampled_from(choice.codes()))
def test_what_is_written_is_read_back(cents, code):
    with choice.using(code):
        assert read_number(formats.number(cents), 0, 10**9) == cents
        assert read_number(formats.number(cents / 100), 0, 1e7) == cents / 100


def test_short_ticks_are_in_the_languages_own_words():
    assert style.short_ticks() == {"tickformat": "~s"}
    with choice.using("el"):
        labels = style.short_ticks()["labelalias"]
    shown = [labels[each].replace("\xa0", " ") for each in ("20k", "−1,5M", "450k")]
    assert shown == ["20 χιλ.", "−1,5 εκ.", "450 χιλ."]
