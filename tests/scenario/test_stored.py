"""What users store must open whole in every later release. Never edit the files in `stored/`."""

import base64
import json
import zlib
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from macsim import InputError, load_scenario
from macsim.reading.history.layout import parse_layout
from macsim.reading.history.reader import read_history
from macsim.scenario.inputs import INPUTS, ROWS, flatten
from macsim.scenario.links import from_link, to_link
from macsim.scenario.pins import parse_pins, pins_to_toml, with_pin
from macsim.scenario.setup import Setup
from tests.networks import case, random_scenario

STORED = Path(__file__).with_name("stored")
LINK = (STORED / "link-1.txt").read_text().strip()


def link_of(content):
    return "1." + base64.urlsafe_b64encode(zlib.compress(content)).decode()


def test_format_1_opens_as_a_file_a_link_and_a_pin():
    scenario = load_scenario(STORED / "scenario-1.toml")
    values = flatten(scenario)
    assert values["sites.Λέσβος.pending_opens"] == 3
    assert values["arrivals.transitions"] == ((0.7, 0.3), (0.4, 0.6))
    assert (values["expansion.total_budget"], values["prices.transfer"]) == (300, 55)
    assert from_link(LINK) == Setup(scenario, futures=250, seed=7)
    assert parse_pins((STORED / "pins-1.toml").read_bytes(), "") == {"Plan Α": scenario}


@pytest.mark.parametrize("seed", range(5))
def test_links_and_pins_come_back_whole(seed):
    scenario = random_scenario(seed, extensions=True)
    assert from_link(to_link(Setup(scenario, 12, seed))) == Setup(scenario, 12, seed)
    pins = {"b": scenario, "=1+1": case("tiny")}
    assert list(parse_pins(pins_to_toml(pins).encode(), "").items()) == list(pins.items())


def test_a_link_spells_out_every_default():
    scenario = case("tiny", {"events": [{"period": 2, "budget": 0}]})
    body = to_link(Setup(scenario)).removeprefix("1.") + "=="
    written = json.loads(zlib.decompress(base64.urlsafe_b64decode(body)))["scenario"]
    for key, declared in INPUTS.items():
        table, _, name = key.rpartition(".")
        holder = written[table][-1] if table in ROWS else written.get(table, written)
        assert name in holder or declared.default is None


def test_a_link_cut_anywhere_is_called_damaged():
    for length in range(len(LINK)):
        with pytest.raises(InputError, match="damaged"):
            from_link(LINK[:length])


def test_a_newer_link_or_file_of_pins_says_so():
    with pytest.raises(InputError, match="newer macsim"):
        from_link("2" + LINK[1:])
    with pytest.raises(InputError, match="newer macsim"):
        parse_pins(b"pins_format = 2", "")
    with pytest.raises(InputError, match="not a file of pins"):
        parse_pins((STORED / "scenario-1.toml").read_bytes(), "")


@given(st.integers(0, len(LINK) - 1), st.text(max_size=3))
def test_a_mangled_link_is_never_read_as_another_scenario(position, junk):
    with suppress(InputError):
        assert from_link(LINK[:position] + junk + LINK[position + 1 :]) == from_link(LINK)


@pytest.mark.parametrize(
    "content",
    [b"[]", b"null", b"\xff", b"[" * 50_000, b"9" * 9000, b'{"scenario":{},"futures":1,"seed":1}'],
    ids=range(6),
)
def test_a_well_packed_link_of_nonsense_gives_our_own_error(content):
    with pytest.raises(InputError, match="This link"):
        from_link(link_of(content))


def test_pins_are_never_replaced_or_dropped_in_silence():
    pins = dict.fromkeys("abcd", case("tiny"))
    with pytest.raises(InputError, match="named 'a' already"):
        with_pin(pins, " a ", case("light"))
    with pytest.raises(InputError, match="room for 4 pins"):
        with_pin(pins, "e", case("light"))


def test_a_released_layout_still_reads_its_file():
    rows = ["Title", ",,2024,,", "Island,Sex,Apr,May,Jun", "A,F,1,3,6", ",M,9,9,9", "B,F,,10,30"]
    layout = parse_layout((STORED / "layout-1.toml").read_bytes(), "layout")
    history = read_history("\n".join(rows).encode(), "f", layout=layout)
    assert (str(history.first_day), history.sites) == ("2023-04-01", ("A", "B"))
    assert history.by_site.tolist() == [[1, 0], [2, 10], [3, 20]]
