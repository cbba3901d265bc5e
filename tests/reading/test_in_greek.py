"""What is typed follows the language. Files don't."""

import pytest

from macsim.errors import InputError
from macsim.language import retell, tr
from macsim.language.choice import using
from macsim.reading.pasted import read_pasted
from macsim.reading.sheets.header import distinct_names
from macsim.reading.sites import (
    SitesError,
    SitesTable,
    read_sites,
    site_cells,
    with_shares,
    with_sites,
)
from macsim.scenario.editing import change
from macsim.scenario.files import load_preset, preset_names
from macsim.ui.typed_boxes import read_box


def outcome(language, read):
    with using(language):
        try:
            return read()
        except InputError:
            return None


@pytest.mark.parametrize(
    ("text", "most", "english", "greek"),
    [
        ("8.720", 10**6, 8720, 8720),
        ("8 720", 10**6, 8720, 8720),
        ("1,500", 10**6, 1500, None),
        ("1,5", 10**6, None, None),
        ("0,5", 100.0, 0.5, 0.5),
        ("0.5", 100.0, 0.5, None),
        ("1,500", 100.0, 1.5, 1.5),
        ("1.500", 100.0, 1.5, None),
        ("1.500", 2000.0, 1.5, 1500),
        ("1,500", 1e6, 1500, None),
        ("1.500,25 €", 1e6, 1500.25, 1500.25),
        ("1,500.25", 1e6, 1500.25, None),
        ("12 5", 1e6, None, None),
    ],
)
def test_a_typed_number(text, most, english, greek):
    assert outcome("en", lambda: read_box("Box", text, most)) == english
    assert outcome("el", lambda: read_box("Box", text, most)) == greek


@pytest.mark.parametrize(
    ("text", "count"),
    [("8.720", 8720), ("8\u00a0720", 8720), ("1,500", None), ("1.5", None), ("50%", None)],
)
def test_a_pasted_count(text, count):
    counts = outcome("el", lambda: read_pasted(f"Lesvos\t7\nKos\t{text}", ["Kos"]).counts["Kos"])
    assert counts == (count and (count,))


def test_a_file_reads_the_same_and_its_faults_are_in_the_readers_language():
    data = b"Site;Places;Residents;Share\nKos;1,500;1.500;50%\nLeros;1;2;50%"
    table = read_sites(data, "f")
    with using("el"):
        assert read_sites(data, "f") == table
    with pytest.raises(SitesError, match="Tick Mainland") as caught:
        with_sites(load_preset(preset_names()[0]), table)
    with using("el"):
        assert tr("there is no mainland. Tick Mainland for one site.") in str(caught.value)


def test_a_numbered_column_has_one_name_in_every_language():
    with using("el"):
        names = distinct_names(["", "a", "a"])
        assert retell(names[0]) == tr("Column {number}", number="1")
    assert names == ["Column 1", "a", "a (column 3)"]


def test_a_history_in_greek_gives_the_presets_islands_their_shares():
    shares = {"ΛΕΣΒΟΣ": 0.4, "Χίος": 0.1, "Σαμος": 0.2, "Kos": 0.25, "Λέρος": 0.05}
    sites = with_shares(load_preset("aegean-2023"), shares).sites
    assert [site.share for site in sites] == pytest.approx([0, 0.4, 0.1, 0.2, 0.25, 0.05])


def test_an_event_follows_its_island_into_a_greek_table_of_sites():
    fire = {"period": 2, "site": "Lesvos", "places_lost": 10}
    scenario = change(load_preset("aegean-2023"), {"events": [fire]})
    rows = {row: site_cells(site) for row, site in enumerate(scenario.sites)}
    rows[1] |= {"name": "Λέσβος", "capacity": "4000"}
    assert with_sites(scenario, SitesTable("", rows)).events[0].site == "Λέσβος"
