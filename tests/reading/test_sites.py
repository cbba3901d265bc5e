import pytest

from macsim.errors import InputError
from macsim.reading.sites import (
    FIELDS,
    SitesError,
    SitesTable,
    read_sites,
    shares_that_fit,
    site_cells,
    with_shares,
    with_sites,
)
from macsim.scenario.editing import change
from macsim.scenario.files import load_scenario
from tests.reading.saving import as_text, as_xlsx

SCENARIO = load_scenario()
TABLE = """Our sites
Site;Mainland;Places;Residents;Share
Land;yes;9.000;10;
A;;1 250;5;{}
B;no;7;0;{}"""


def load(text):
    return with_sites(SCENARIO, read_sites(text.encode(), "f.csv"))


@pytest.mark.parametrize(
    "shares", [("48.3%", "51,7 %"), ("0.483", "0,517"), ("48.3", "51.7"), ("48.3%", "0.517")]
)
def test_shares_as_percentages_or_fractions(shares):
    sites = load(TABLE.format(*shares)).sites
    assert [(site.capacity, site.share) for site in sites] == [(9000, 0), (1250, 0.483), (7, 0.517)]


def test_shares_are_rescaled_only_on_request():
    with pytest.raises(SitesError, match="adds up to 80%") as refused:
        load(TABLE.format("20%", "60%"))
    assert refused.value.can_rescale
    table = read_sites(TABLE.format("20%", "60%").encode(), "f.csv")
    assert shares_that_fit(table, []) == {4: "25%", 5: "75%"}
    assert shares_that_fit(table, [4]) == {5: "80%"}


def test_a_share_too_small_to_show_is_fitted_as_nothing():
    table = SitesTable("f", {1: {"share": "32.3%"}, 2: {"share": "50%"}, 3: {"share": "0.0001%"}})
    assert shares_that_fit(table, [1]) == {2: "67.7%", 3: "0%"}


@pytest.mark.parametrize("save", [as_text, lambda rows: as_xlsx({"Sites": rows})])
def test_every_field_reads_back(save):
    values = {"delay": 0, "max_capacity": 9000, "pending_places": 350, "pending_opens": 4}
    values |= {"departure_percent": 0.5, "latitude": -12.125, "name": 'Total, "new"'}
    scenario = change(SCENARIO, {f"sites.Kos.{key}": value for key, value in values.items()})
    rows = [[field.label for field in FIELDS.values()]]
    rows += [list(site_cells(site).values()) for site in scenario.sites]
    assert with_sites(SCENARIO, read_sites(save(rows), "f")) == scenario


@pytest.mark.parametrize("name", ["=1+1", "@home", "-x", "#1"])
def test_a_guarded_name_reads_back_whole(name):
    guarded = name if name == "#1" else f"'{name}"
    assert load(TABLE.format(1, 0).replace("\nB;", f"\n{guarded};")).sites[2].name == name


@pytest.mark.parametrize(
    ("old", "new", "row", "key"),
    [
        (";7;", ";seven;", 5, "capacity"),
        (";7;", ";7,5;", 5, "capacity"),
        (";7;", ";-7;", 5, "capacity"),
        (";5;", ";;", 4, "population"),
        ("\nB;", "\na;", 5, "name"),
        (";no;", ";perhaps;", 5, "mainland"),
        (";no;", ";yes;", 5, "mainland"),
        (";yes;", ";;", None, ""),
    ],
)
def test_a_fault_is_located(old, new, row, key):
    with pytest.raises(SitesError) as refused:
        load(TABLE.format(1, 0).replace(old, new))
    assert [(fault.row, fault.key) for fault in refused.value.faults] == [(row, key)]


def test_doubtful_departures_are_refused():
    with pytest.raises(SitesError, match=r"Write 14% or 0\.14%"):
        load(TABLE.format("1;0.14", 0).replace("Share", "Share;Departures"))


def test_a_historys_shares_are_applied_by_name():
    scenario = load(TABLE.format(1, 0))
    shared = with_shares(scenario, {"b": 0.6, "A": 0.2, "Elsewhere": 0.2})
    assert [site.share for site in shared.sites] == [0, 0.25, 0.75]
    with pytest.raises(InputError, match="no counts for 'B'"):
        with_shares(scenario, {"A": 1})


BURNING = change(
    SCENARIO, {"events": [{"name": "Fire", "period": 2, "site": "Lesvos", "places_lost": 900}] * 2}
)


def with_lesvos(**cells):
    rows = [site_cells(site) | (cells if site.name == "Lesvos" else {}) for site in BURNING.sites]
    return with_sites(BURNING, SitesTable("Sites", dict(enumerate(rows, 1))))


def test_events_follow_a_renamed_site():
    assert [event.site for event in with_lesvos(name="Lesbos").events] == ["Lesbos"] * 2


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"name": "Crete", "population": "5"}, "'Fire' happens at 'Lesvos', which is not among"),
        ({"capacity": "1799"}, "row 2, column 'Places': is fewer than the site loses during"),
    ],
)
def test_sites_that_an_event_cannot_happen_at_are_refused(cells, message):
    with pytest.raises(SitesError, match=message):
        with_lesvos(**cells)
