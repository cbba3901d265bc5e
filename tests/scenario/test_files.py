import codecs
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from macsim import InputError, Scenario, change, load_scenario
from macsim.scenario.editing import parse_value, value_of
from macsim.scenario.files import open_bytes, preset_names, to_toml
from macsim.scenario.inputs import INPUTS
from tests.networks import CASES, case, random_scenario

TINY = (CASES / "tiny.toml").read_text("utf-8")


def parse(text):
    return open_bytes(text.encode(), "plan.toml").scenario


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("[0.6, 0.4]", "[0.6, 0.5]", "arrivals.probabilities: the chances add up to 1.1"),
        ("[0.6, 0.4]", "[1]", "arrivals.probabilities: has 1 chances for 2 levels"),
        ("share = 0.7", "share = 0.6", "sites.share: the islands' shares add up to 0.9"),
        ("capacity = 200", "capacity = -1", r"sites.capacity \(site 2, 'Island A'\): is -1"),
        ("alpha2 = 3.0", "alpha2 = nan", "costs.alpha2: is nan. Make it a finite number"),
        ("alpha2 = 3.0", "alpha2 = inf", "costs.alpha2: is inf"),
        ("alpha2 = 3.0", 'alpha2 = "3"', "costs.alpha2: must be a number"),
        ("alpha2 = 3.0", "alpha2 = true", "costs.alpha2: must be a number"),
        ("alpha2 = 3.0", "alpha2 = 3,5", r"not valid TOML.*line 9"),
        ("alpha2 = 3.0", "", "costs.alpha2: is missing"),
        ("delay = 1", "delay = 1.5", "expansion.delay: is 1.5. Make it a whole number"),
        ("mainland = true", "", "sites: there is no mainland"),
        ("share = 0.3", "mainland = true", "'Mainland' is the mainland already"),
        ('"Island B"', '"island a "', r"sites.name \(site 3.*is repeated"),
        ("boat_capacity", "boat_capacty", "Did you mean 'boat_capacity'"),
        ("[costs]", "[cost]", "Did you mean 'costs'"),
        ("format = 1", "format = 2\nnovelty = 1", "newer macsim.*Upgrade"),
        ("levels = ", "current = 1\nlevels = ", "arrivals.current: needs transitions"),
        ("levels = ", f"seasonality = {[1] * 12}\nlevels = ", "start: is missing"),
        ("share = 0.3", "share = 0.3\npending_places = 5", "pending_opens.*is missing"),
        ("share = 0.3", "share = 0.3\nmax_capacity = 5", "max_capacity.*below the 100 places"),
    ],
)
def test_a_fault_names_the_file_the_key_and_the_remedy(old, new, message):
    assert old in TINY
    with pytest.raises(InputError, match=f"^plan.toml: .*{message}"):
        parse(TINY.replace(old, new))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_a_file_reads_the_same_however_it_was_saved(encoding, line_end):
    saved = TINY.replace("Island A", "Λέσβος").replace("\n", line_end).encode(encoding)
    assert open_bytes(saved, "").scenario == case("tiny", {"sites.Island A.name": "Λέσβος"})


def test_a_legacy_code_page_is_refused_and_not_guessed():
    with pytest.raises(InputError, match="Save it as UTF-8"):
        open_bytes(TINY.replace("Island A", "Λέσβος").encode("cp1253"), "")


@pytest.mark.parametrize("seed", range(10))
def test_a_saved_scenario_loads_whole(seed):
    scenario = random_scenario(seed, extensions=True)
    assert parse(to_toml(scenario)) == scenario


@pytest.mark.parametrize("name", preset_names())
def test_presets_say_that_they_are_reconstructions(name):
    assert "reconstruction" in load_scenario(name).notes


def test_a_misspelt_preset_suggests_the_nearest():
    with pytest.raises(InputError, match="Did you mean 'aegean-2020'"):
        load_scenario("agean-2020")


def test_a_change_is_checked_and_leaves_the_original():
    original = case("tiny", {"sites.Island A.name": "St. Mary"})
    changed = change(original, {"sites.St. Mary.capacity": 7, "sites.departure_percent": 5})
    assert [site.capacity for site in changed.sites] == [400, 7, 100]
    assert {site.departure_percent for site in changed.sites} == {5}
    assert value_of(original, "sites.St. Mary.capacity") == 200
    with pytest.raises(InputError, match=r"Did you mean 'costs\.alpha2'"):
        change(original, {"alpha2": 1})
    with pytest.raises(InputError, match="no site is named 'Island C'"):
        change(original, {"sites.Island C.capacity": 1})


@pytest.mark.parametrize(
    ("key", "text", "value"),
    [
        ("costs.alpha1", ".5", 0.5),
        ("arrivals.levels", "1,2", [1, 2]),
        ("name", "2024", "2024"),
        ("expansion.total_budget", "none", None),
    ],
)
def test_typed_values(key, text, value):
    assert parse_value(key, text) == value


ANYTHING = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=9) | st.dates(),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=5), inner),
    max_leaves=6,
)


@given(st.sampled_from([*INPUTS, "sites", "arrivals"]), ANYTHING)
def test_any_value_gives_a_scenario_or_our_own_error(key, value):
    with suppress(InputError):
        scenario = change(case("tiny"), {key: value})
        assert parse(to_toml(scenario)) == scenario


@given(st.integers(0, len(TINY)), st.integers(0, 30), st.binary(max_size=8), st.booleans())
def test_any_bytes_give_a_scenario_or_our_own_error(start, cut, junk, as_utf16):
    clean = codecs.BOM_UTF16_LE * as_utf16 + TINY.encode()
    with suppress(InputError):
        assert isinstance(
            open_bytes(clean[:start] + junk + clean[start + cut :], "").scenario, Scenario
        )
