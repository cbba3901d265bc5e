"""Each kind of slip, by each way in: files, flags and Python."""

import pickle

import pandas as pd
import pytest

import macsim as api
from macsim.paths import DATA
from macsim.reports.plan.headline import headline
from macsim.scenario.files import to_toml
from macsim.scenario.pins import parse_pins, pins_to_toml
from tests.networks import CASES, case

TINY = CASES / "tiny.toml"
QUICK = ("--method", "myopic", "--futures", 5)
FROZEN = {"expansion.budget": 0, "transfers.boat_capacity": 0}
EMPTY = FROZEN | {"sites.population": 0, "sites.capacity": 150}
SURGE = EMPTY | {
    "arrivals": {"levels": [10], "probabilities": [1]},
    "events": [{"period": 6, "arrivals_factor": 50}],
}
SOUND = [*DATA.glob("presets/*.toml"), *DATA.glob("examples/*.toml"), *CASES.glob("*.toml")]


def cautions(printed):
    assert printed.status == 0, printed.err
    return [line for line in printed.err.splitlines() if line.startswith("Caution: ")]


def saved(folder, text):
    (path := folder / "scenario.toml").write_text(text, "utf-8")
    return path


@pytest.mark.parametrize("path", sorted(SOUND), ids=lambda path: path.stem)
def test_a_sound_scenario_gets_no_caution(path, caplog):
    api.run(api.load_scenario(path), futures=100)
    assert not caplog.messages


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("boat_capacity = 60", "boat_capacity = 6.000", "transfers.boat_capacity: is 6.000"),
        ("capacity = 200", "capacity = 1.250", "(site 2, 'Island A'): is 1.250"),
        ("[10, 60]", "[10, 6.000]", "arrivals.levels (item 2): is 6.000"),
    ],
)
def test_a_dotted_whole_number_in_a_file_is_refused(macsim, tmp_path, old, new, said):
    printed = macsim("run", saved(tmp_path, TINY.read_text("utf-8").replace(old, new)))
    assert printed.status == 2
    assert said in printed.err


def test_a_dotted_whole_number_in_a_flag_or_a_pin_is_refused(macsim, tmp_path):
    for flags in (
        ("run", "--set", "sites.capacity=3.000"),
        ("sweep", "--vary", "expansion.budget=50,3.000", "--out", tmp_path / "a.csv"),
        ("sweep", "--vary", "arrivals.levels=[1,2],[1,3.000]", "--out", tmp_path / "a.csv"),
    ):
        printed = macsim(*flags, TINY)
        assert (printed.status, "such as 3000." in printed.err) == (2, True)
    pins = pins_to_toml({"A": case("tiny")}).replace("budget = 100", "budget = 3.000")
    with pytest.raises(api.InputError, match=r"pin 1: expansion\.budget: is 3\.000"):
        parse_pins(pins.encode(), "pins.toml")


def test_other_decimals_are_taken_as_they_are(tmp_path, caplog):
    text = TINY.read_text("utf-8").replace("= 60\n", "= 60.0\n").replace("= 2.0\n", "= 2.000\n")
    scenario = api.load_scenario(saved(tmp_path, text))
    assert scenario == case("tiny") == api.change(scenario, {"expansion.max_units": 2.0})
    assert b"Dotted" not in pickle.dumps(scenario)
    assert not caplog.messages


def test_a_dotted_price_gets_a_caution(macsim, tmp_path, caplog):
    path = saved(tmp_path, TINY.read_text("utf-8") + "[prices]\nisland_place = 14.500\n")
    assert api.load_scenario(path).prices.island_place == 14.5
    assert "If you mean €14,500, write 14500." in caplog.text
    assert len(cautions(macsim("run", path, *QUICK))) == 1
    assert not cautions(macsim("run", path, *QUICK, "--set", "prices.island_place=14500"))
    (said,) = cautions(macsim("run", TINY, *QUICK, "--set", "prices.transfer=1.000"))
    assert "read as €1." in said


def test_a_fraction_for_a_percentage(macsim, tmp_path, caplog):
    vary = ("--vary", "transfers.step_percent=0.2,20", "--out", tmp_path / "a.csv")
    (said,) = cautions(macsim("sweep", TINY, *QUICK, *vary))
    assert "If you mean 20%, write 20." in said
    slipped = api.change(case("tiny"), {"sites.Mainland.departure_percent": 0.5})
    api.change(slipped, {"costs.alpha1": 1})
    api.change(case("tiny"), {"events": [{"period": 2, "departure_percent": 0.07}]})
    at_site, in_event = caplog.messages
    assert "for Mainland: 0.5" in at_site
    assert "for event 1: 0.07 is read as 0.07%. If you mean 7%" in in_event


def test_a_new_period_length_names_what_was_not_rescaled(macsim, caplog):
    (said,) = cautions(macsim("run", TINY, *QUICK, "--set", "weeks_per_period=1"))
    assert "not rescaled: arrivals, boats, the budget and the delay." in said
    rescaled = {"arrivals.levels": [3, 20], "transfers.boat_capacity": 20, "expansion.budget": 50}
    api.change(case("tiny"), rescaled | {"weeks_per_period": 1, "expansion.delay": 3})
    assert not caplog.messages


def test_a_surge_in_the_last_period_is_counted(caplog):
    plan = api.run(case("tiny", SURGE), "myopic", futures=3)
    # Island A takes 70% of five periods of 10 and one of 500, and has 150 places; B has 165 in 150.
    assert "jumps to 250 in the middle future" in caplog.text
    assert headline(plan) == "As the plan ends, the number without a place jumps to about 250."


@pytest.mark.parametrize(("command", "out"), [("run", "a"), ("stress", "a"), ("report", "a.xlsx")])
def test_commands_give_the_cautions_that_need_a_run(macsim, tmp_path, command, out):
    path = saved(tmp_path, to_toml(case("tiny", SURGE)))
    (said,) = cautions(macsim(command, path, "--futures", 3, "--out", tmp_path / out))
    assert "jumps to" in said


def test_rounding_that_takes_most_departures(caplog):
    def said(residents, arrivals):
        caplog.clear()
        values = {"sites.Island A.population": residents, "sites.Island A.departure_percent": 2}
        forecast = {"levels": [0, arrivals], "probabilities": [1, 0]}
        api.run(case("tiny", FROZEN | values | {"arrivals": forecast}), "myopic", futures=2)
        return caplog.text

    assert "Nobody ever leaves Island A" in said(40, 0)
    # It could have filled up, so only the run shows it: 2% of 40, six times over.
    assert "from Island A: on average 0 leave, where the rate would give 4.8." in said(40, 100)
    assert not said(90, 0)


@pytest.mark.parametrize(("last_year", "is_sparse"), [(0, True), (1, True), (30, False)])
def test_a_history_with_hardly_any_arrivals(macsim, tmp_path, caplog, last_year, is_sparse):
    months = pd.date_range("2021-01-01", periods=24, freq="MS", name="date")
    counts = pd.Series([last_year] * 24, months, name="arrivals")
    counts.to_csv(tmp_path / "history.csv")
    api.fit(case("tiny"), counts)
    printed = cautions(macsim("fit", tmp_path / "history.csv"))
    for said in (caplog.text, str(printed)):
        assert ("too little to forecast from" in said) == is_sparse
