import pytest

from macsim.errors import InputError
from macsim.reading.pasted import read_pasted
from macsim.reading.sites.vocabulary import site_named

SITES = ["Mainland", "Lesvos", "Kos"]
COUNTS = {"Lesvos": (3800, 4100), "Kos": (950, 0)}
BOTH = ("capacity", "population")


@pytest.mark.parametrize("mark", ["", ",", ".", " ", "\u00a0", "\u202f", "'"])
@pytest.mark.parametrize("gap", ["\t", ";"])
@pytest.mark.parametrize("header", ["", "Site\tPlaces\tResidents\r\n"])
def test_any_thousands_separator_with_or_without_a_header(mark, gap, header):
    text = f"{header}Lesvos\t3{mark}800\t4{mark}100\r\nKos\t950\t0\r\n".replace("\t", gap)
    pasted = read_pasted(text, SITES)
    assert (pasted.counts, pasted.keys) == (COUNTS, BOTH if header else None)


def test_the_header_decides_and_what_is_left_out_is_named():
    text = (
        "Report of 20 December\n\nNo\tΝησί\tStaff\tPopulation\tΧωρητικότητα\n"
        "1\tLesvos\t70\t3.800\t4.100\n2\tKos\t9\t950\t-\n\tTotal\t79\t4.750\t4.100\nSource: us"
    )
    pasted = read_pasted(text, SITES)
    assert pasted.counts == {"Lesvos": (3800, 4100), "Kos": (950, None)}
    assert pasted.keys == BOTH[::-1]
    assert pasted.left_out == ("the column 'Staff'", "the row 'Total'")


def test_everyday_headers_are_known_in_other_languages():
    pasted = read_pasted("Isola;Ospiti presenti;Posti letto\nKos;0;950", SITES)
    assert (pasted.counts, pasted.keys) == ({"Kos": (0, 950)}, BOTH[::-1])


def test_an_unknown_header_leaves_the_order_to_the_user():
    pasted = read_pasted('Wyspa,Miejsca,Osoby\nLesvos,"3,800",4100\nKos,950,0', SITES)
    assert (pasted.counts, pasted.keys) == (COUNTS, None)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Lesvos,3,800", "one number or two"),
        ("Lesvos 3 800 4 100", "no figures in columns"),
        ("3800\t4100\n950\t0", "names no site"),
        ("Places\tResidents\n3800\t4100", "names no site"),
        ("Lesvos\t1\t2\t3", "3 columns of figures"),
        ("Kos\t1\t2\nKOS\t3\t4", "'KOS' twice"),
        ("Kos\t1\t2\nLesvos\tmany\t4", "'many' for 'Lesvos'"),
        ("Kos\t1\t2\nLesvos\t3.8\t4", "'3.8' for 'Lesvos'"),
        ("Kos\t-1\t2", "'-1' for 'Kos'"),
        ("Site\tPlaces\tCapacity\nKos\t1\t2", "two columns for the same"),
        pytest.param("Kos\t1\n" * 201, "at most 100 sites", id="long"),
    ],
)
def test_doubt_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        read_pasted(text, SITES)


def test_names_match_whatever_their_case_but_never_nearly():
    assert [site_named(name, SITES) for name in ("KÓS*", "Lesbos")] == ["Kos", None]
