"""Tables of sites as people keep them."""

import pytest

from macsim.errors import InputError
from macsim.reading.sites import SitesError, read_sites, with_sites
from macsim.reading.sites.columns import find_tables
from macsim.reading.sites.upload import sites_in
from macsim.scenario.files import load_scenario
from tests.reading.saving import as_xlsx

HEADER = "Site;Mainland;Places;Residents;Share"
ROWS = ["Alpha;no;2340;1210;75%", "Beta;no;815;402;25%", "Land;yes;9120;6033;"]
RIGHT = [("Alpha", 2340, 1210, 0.75), ("Beta", 815, 402, 0.25), ("Land", 9120, 6033, 0)]


def file(header=HEADER, rows=ROWS):
    return "\n".join([header, *rows]).encode()


def figures(table):
    sites = with_sites(load_scenario(), table).sites
    return [(site.name, site.capacity, site.population, site.share) for site in sites]


@pytest.mark.parametrize(
    "header",
    [
        "Name of camp;Mainland?;Number of beds;Occupied beds;% of arrivals",
        "ΔΟΜΗ;Ενδοχώρα;Χωρητικότητα (θέσεις);Διαμένοντες;Ποσοστό αφίξεων",
        "Nome del centro;Terraferma;Posti letto;Ospiti presenti;Quota degli arrivi",
        "Nom du site;Continent;Nombre de places;Personnes hébergées;Part des arrivées",
        "Einrichtung;Festland;Kapazität;Aktuelle Belegung;Anteil der Ankünfte (%)",
        "Nombre;Península;Plazas;Ocupación actual;Porcentaje de llegadas",
        "Centro;Continente;Capacidade;Residentes;Percentagem de chegadas",
        "Locatie;Vasteland;Aantal bedden;Bewoners;Aandeel instroom",
        "MERKEZ ADI;Anakara;Kapasite;Barınan kişi sayısı;Varış payı",
    ],
)
def test_everyday_headers_need_no_question(header):
    assert figures(read_sites(file(header), "f")) == RIGHT


@pytest.mark.parametrize(
    ("name", "guess"),
    [
        ("Celing", "max_capacity"),
        ("Staff", ""),
        ("Free beds", ""),
        ("Occupancy (%)", ""),
        ("Uscite", "departure_percent"),
        ("Own delay (weeks)", ""),
        ("Departures per month", ""),
        ("Ceiling (thousands)", ""),
    ],
)
def test_other_figures_are_asked_about(name, guess):
    data = file(f"{HEADER};{name}", [f"{row};9" for row in ROWS])
    assert find_tables(data, "f")[0].roles[-1] == guess
    with pytest.raises(InputError, match=name[:6]):
        read_sites(data, "f")


@pytest.mark.parametrize("header", ["Spis\nOśrodek;Ląd;Miejsca;Osoby;Udział", ""])
def test_unknown_headers_or_none_are_matched_by_hand(header):
    columns = find_tables(file(header), "f")[0]
    assert columns.doubts
    assert columns.roles == ("name", "mainland", "", "", "")
    roles = ["name", "mainland", "capacity", "population", "share"]
    assert figures(sites_in(columns, roles)) == RIGHT
    with pytest.raises(InputError, match="only one column for Places"):
        sites_in(columns, [*roles[:4], "capacity"])


@pytest.mark.parametrize("at", range(4))
@pytest.mark.parametrize(
    "total",
    [
        "Total for all sites;;1;1;",
        "Ελλάδα;;12275;7645;100%",
        "Country;no;12300;7600;",
        ";;12275;7645;",
        "Aegean;;3155;1612;100%",
    ],
)
def test_a_total_is_left_out_wherever_it_stands(total, at):
    table = read_sites(file(rows=[*ROWS[:at], total, *ROWS[at:]]), "f")
    assert figures(table) == RIGHT
    assert table.notes[0].startswith(f"Row {at + 2}")


def test_a_guessed_encoding_is_said():
    table = read_sites(file().replace(b"Alpha", "Λέσβος".encode("cp1253")), "f")
    assert table.rows[2]["name"] == "Λέσβος"
    assert "Greek Windows" in table.notes[0]


def test_a_subtotal_and_a_total_are_both_left_out():
    rows = [*ROWS[:2], "Aegean;;3155;1612;100%", ROWS[2], "Greece;;12275;7645;100%"]
    assert figures(read_sites(file(rows=rows), "f")) == RIGHT


@pytest.mark.parametrize(
    "rows",
    [
        [*ROWS[:2], "Land;yes;3155;1612;"],
        [*ROWS[:2], "Land;;3155;1612;"],
        ["A;;100;50;25%", "B;;100;50;25%", "Land;yes;200;100;", "C;;400;200;50%"],
        [*ROWS, "Total Care Centre;no;50;5;0%"],
    ],
)
def test_a_real_site_that_looks_like_a_total_stays(rows):
    assert len(read_sites(file(rows=rows), "f").rows) == len(rows)


@pytest.mark.parametrize(
    ("cell", "said"),
    [("#DIV/0!", "shows #DIV/0!"), ("#N/A", "shows #N/A"), ("=1/9", "is a formula")],
)
def test_an_error_cell_is_named(cell, said):
    rows = [[*HEADER.split(";"), "Ceiling"], *(row.split(";") for row in ROWS)]
    rows[2].append(cell)
    with pytest.raises(SitesError, match=f"row 3, column 'Ceiling': {said}"):
        read_sites(as_xlsx({"Sites": rows}), "f")


@pytest.mark.parametrize("more", [";;;;;again", ";;-;-;;again", "{};;;;;again"])
@pytest.mark.parametrize("times", [1, 80])
def test_rows_that_continue_an_unused_column_are_no_sites(more, times):
    rows = [x for row in ROWS for x in [f"{row};seen", *[more.format(row.split(";")[0])] * times]]
    table = read_sites(file(f"{HEADER};Remarks", rows), "f")
    assert figures(table) == RIGHT
    assert "rows 3" in table.notes[0]


@pytest.mark.parametrize("row", [";;300;;", "Alpha;;300;;", "Gamma;;;;", "Alpha;;#REF!;;"])
def test_a_row_that_adds_anything_is_not_dropped(row):
    with pytest.raises(SitesError, match="row 3"):
        figures(read_sites(file(rows=[ROWS[0], row, *ROWS[1:]]), "f"))


STAFF = [["Grade", "Posts", "Filled"], ["Nurses", 40, 31], ["Guards", 90, 77]]


def test_a_sheet_in_doubt_is_asked_about_and_any_can_be_chosen():
    sites = [["Camp", "Contracted", "Last night"], ["Mainland", 700, 650], ["Alpha", 90, 120]]
    data = as_xlsx({"Notes": [["Draft"]], "Staff": STAFF, "Camps": sites})
    with pytest.raises(InputError, match="sheets 'Staff' and 'Camps'"):
        read_sites(data, "f")
    camps, staff = find_tables(data, "f")
    assert (camps.sheet, staff.sheet) == ("Camps", "Staff")
    assert sites_in(camps, ["name", "capacity", "population"]).rows[3]["population"] == "120"


def test_only_one_sheet_with_all_the_headers_needs_no_question():
    sites = [row.split(";") for row in [HEADER, *ROWS]]
    assert figures(read_sites(as_xlsx({"Staff": STAFF, "Now": sites}), "f")) == RIGHT
    with pytest.raises(InputError, match="sheets 'Then' and 'Now'"):
        read_sites(as_xlsx({"Then": sites, "Now": sites}), "f")
