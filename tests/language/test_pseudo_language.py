"""No page shows text that bypasses the catalogue, and no analyst's file follows the language."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from streamlit.testing.v1 import AppTest

from macsim.engine.policy import Control
from macsim.language import choice
from macsim.paths import ROOT
from macsim.reports.exports.briefing import briefing
from macsim.scenario.files import load_preset, to_tables
from macsim.scenario.links import to_link
from macsim.scenario.setup import Setup
from macsim.scenario.validation import validate
from macsim.studies import evidence
from macsim.ui import widgets
from tests.language import pseudo

PAGES = sorted(path.stem for path in (ROOT / "pages").glob("*.py"))
# Names, which no language changes.
UNTRANSLATED = {"macsim", "EN", "doi"}


def two_islands(preset):
    """Small enough to plan at once, and with the preset's own names."""
    tables = to_tables(load_preset(preset))
    sites = [site for site in tables["sites"] if site["name"] in ("Mainland", "Lesvos", "Samos")]
    sites = [site if site["mainland"] else site | {"share": 0.5} for site in sites]
    return Setup(validate(tables | {"sites": sites, "periods": 6, "look_beyond": 0}), 20)


PLAIN = two_islands("aegean-2023")
BUSY = two_islands("aegean-2023-drift").changed(
    {
        "expansion.spending_limit": 30e6,
        "prices.running_night": 10,
        "prices.emergency_night": 60,
        "sites.Samos.emergency_places": 500,
        "events": [
            {"period": 2, "periods": 2, "arrivals_factor": 2, "foreseen": True},
            {"period": 3, "site": "Lesvos", "places_lost": 900},
        ],
    }
)


@pytest.fixture(scope="module", autouse=True)
def _pseudo_language(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(choice, "CATALOGUES", tmp_path_factory.mktemp("catalogues"))
        # A page waits for its results, however busy the machine is.
        patch.setattr("macsim.ui.work.results._LONGEST_WAIT_SECONDS", float("inf"))
        pseudo.write_catalogue()
        yield


class Everything(set):
    def __contains__(self, item):
        return True


def opened(page, setup, code):
    # Beside `pages/`, an `AppTest` would run a page without the shell around it.
    script = f"import runpy\nrunpy.run_path({str(ROOT / 'app.py')!r})"
    app = AppTest.from_string(script, default_timeout=600)
    app.query_params.update(s=to_link(setup), lang=code)
    app.session_state["opened-folds"] = Everything()
    app.run()
    app.session_state["session"].pins = {"Ж": PLAIN.changed({"expansion.delay": 1}).scenario}
    app.session_state["session"].baseline = PLAIN.changed({"costs.alpha1": 4})
    return app.switch_page(str(ROOT / "pages" / f"{page}.py")).run()


def each_view(app, rows, seen=()):
    """The page, and then each view in each row of views, however deep."""
    assert not app.exception
    yield
    for key in [each.key for each in app.get("button_group") if each.key in rows]:
        for name in rows[key] if key not in seen else ():
            app.session_state[f"{key}-asked"] = name
            yield from each_view(app.run(), rows, (*seen, key))


def walk(page, setup, code, monkeypatch):
    """All the text that a page can show, and the CSV files that it offers."""
    rows, builders, texts = {}, {}, set()
    views = widgets.views
    # An `AppTest` formats options on this thread, which the page's own doesn't inherit from.
    with monkeypatch.context() as patch, choice.using(code):
        patch.setattr(widgets, "views", lambda names, key: views(rows.setdefault(key, names), key))
        patch.setattr(widgets, "download", _recording(widgets.download, builders))
        app = opened(page, setup, code)
        for _ in each_view(app, rows):
            texts.update(pseudo.texts_on(app))
    with ThreadPoolExecutor(1) as deferred:
        files = {name: deferred.submit(build).result() for name, build in builders.items()}
    return texts, files


def _recording(download, builders):
    def record(label, file_name, build, **settings):
        if file_name.endswith((".csv", ".toml")):
            builders[file_name] = build
        download(label, file_name, build, **settings)

    return record


def leaks(texts):
    found = {text[:200]: pseudo.latin_words(text) - UNTRANSLATED for text in texts}
    return {text: words for text, words in found.items() if words}


def test_the_check_finds_a_word_that_was_not_translated():
    assert leaks(['<p class="x" title="hidden">Ж plain &amp; %{y} 2024-01-31</p>']).popitem()[
        1
    ] == {
        "hidden",
        "plain",
    }


@pytest.mark.parametrize(
    ("page", "setup"),
    [
        pytest.param(page, setup, id=f"{page}-{name}", marks=[pytest.mark.thorough] * is_long)
        for page in PAGES
        for name, setup in {"plain": PLAIN, "busy": BUSY}.items()
        for is_long in [name == "busy" or page in ("sensitivity", "method", "data")]
    ],
)
def test_a_page_is_wholly_translated_and_its_files_not_at_all(page, setup, monkeypatch):
    texts, files = walk(page, setup, pseudo.CODE, monkeypatch)
    assert len(texts) > 100
    assert leaks(texts) == {}
    assert files == walk(page, setup, choice.ENGLISH, monkeypatch)[1]


@pytest.mark.parametrize("setup", [PLAIN, BUSY], ids=["plain", "busy"])
def test_the_briefing_is_wholly_translated(setup):
    found = evidence.with_annex(setup, {"Ж": PLAIN.scenario}, Control())
    with choice.using(pseudo.CODE):
        page = briefing(*found).decode()
    assert pseudo.latin_words(page) - UNTRANSLATED == set()
