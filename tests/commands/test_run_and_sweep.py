import json
import subprocess
import sys
import time

import pandas as pd
import pytest

from macsim.paths import ROOT
from macsim.runs import cache
from tests.networks import CASES

TINY = CASES / "tiny.toml"
COLUMNS = "future,period,site,capacity,population,arrivals,ordered,transferred,departed,extra,cost"
SUMS = {
    "cost": "cost",
    "extra_migrants": "extra",
    "added_capacity": "ordered",
    "transported": "transferred",
}


def summary_in(folder):
    return json.loads((folder / "summary.json").read_text("utf-8"))


def test_the_summary_is_what_the_ledger_adds_up_to(macsim, tmp_path):
    printed = macsim("run", TINY, "--futures", 60, "--seed", 3, "--bound", "--out", tmp_path)
    assert (printed.status, printed.err) == (0, "")
    ledger, summary = pd.read_csv(tmp_path / "ledger.csv"), summary_in(tmp_path)
    assert (",".join(ledger.columns), len(ledger)) == (COLUMNS, 60 * 6 * 3)
    assert (summary["method"], summary["seed"], summary["futures"]) == ("adp", 3, 60)
    for measure, column in SUMS.items():
        totals = ledger.groupby("future")[column].sum()
        low, high = totals.mean() - 1.96 * totals.sem(), totals.mean() + 1.96 * totals.sem()
        expected = [totals.mean(), low, high, *totals.quantile([0.05, 0.95, 0.25, 0.5, 0.75, 0.9])]
        assert list(summary[measure].values()) == pytest.approx(expected, rel=1e-4)
    assert 0 < summary["lower_bound"]["mean"] < summary["cost"]["mean"]
    assert len(pd.read_csv(tmp_path / "policy.csv")) == 6


def test_given_arrivals_keep_their_numbers_and_exact_gives_its_optimum(macsim, tmp_path):
    rows = [
        f"{future},{period},{total}"
        for future, total in [(7, 60), (3, 10)]
        for period in range(1, 7)
    ]
    (tmp_path / "given.csv").write_text("\n".join(["future,period,arrivals", *rows]))
    macsim(
        "run", TINY, "--method", "exact", "--arrivals", tmp_path / "given.csv", "--out", tmp_path
    )
    ledger = pd.read_csv(tmp_path / "ledger.csv")
    assert ledger.groupby("future")["arrivals"].sum().to_dict() == {3: 60, 7: 360}
    assert summary_in(tmp_path)["expected_cost"] == pytest.approx(341.9731, abs=1e-4)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "missing.toml"], "missing.toml: can't be read"),
        (["run", "--set", "costs.alpha3=1"], "Did you mean 'costs.alpha"),
        (["run", "--set", "costs.alpha2=2,5"], "a point for decimals"),
        (["run", "--set", "costs.alpha2"], "has no '='"),
        (["run", "--method", "myopc"], "Did you mean 'myopic'"),
        (["run", "--futures", "0"], "futures: must be"),
        (["run", "--seed", "-1"], "seed: must be"),
        (["run", "--method", "exact"], "exact"),
        (["sweep", "--vary", "costs.alpha2=1,2,-3"], "costs.alpha2: is -3"),
        (["sweep", "--vary", "periods=3", "--vary", "periods=4"], "given twice"),
        (["report"], "must end in .html"),
        (["report", "--language", "gr"], "--language: 'gr' is unknown. Choose from: en, el"),
    ],
)
def test_bad_input_exits_2_and_leaves_nothing(macsim, tmp_path, empty_cache, arguments, message):
    printed = macsim(*arguments, "--out", tmp_path / "out")
    assert (printed.status, printed.out) == (2, "")
    assert message in printed.err
    assert not (tmp_path / "out").exists()
    assert not cache.entries()


def test_an_output_folder_that_is_a_file_is_refused(macsim):
    printed = macsim("run", "--out", TINY)
    assert printed.status == 2
    assert "is a file, not a folder" in printed.err


def test_a_sweeps_row_equals_the_single_run(macsim, tmp_path, empty_cache):
    grid = ["--vary", "costs.alpha2=1,4", "--vary", "arrivals.levels=[10,60],[20,70]"]
    macsim("sweep", TINY, *grid, "--jobs", 2, "--out", tmp_path / "sweep.csv")
    table = pd.read_csv(tmp_path / "sweep.csv")
    assert list(table.columns[:3]) == ["costs.alpha2", "arrivals.levels", "cost_mean"]
    assert table["costs.alpha2"].tolist() == [1, 1, 4, 4]
    assert "4 results" in macsim("cache").out
    assert "0 results" in macsim("cache", "clear").out
    single = ["--set", "costs.alpha2=4", "--set", "arrivals.levels=20,70", "--out", tmp_path]
    subprocess.run([sys.executable, "-m", "macsim", "run", TINY, *single], cwd=ROOT, check=True)
    for measure in SUMS:
        for part, value in summary_in(tmp_path)[measure].items():
            assert table[f"{measure}_{part}"][3] == value


def test_a_killed_sweep_keeps_the_old_file_and_resumes(macsim, tmp_path, empty_cache):
    out = tmp_path / "sweep.csv"
    out.write_text("good")
    budgets = ",".join(str(350 * units) for units in range(40))
    arguments = [
        "sweep",
        "--method",
        "myopic",
        "--vary",
        f"expansion.budget={budgets}",
        "--out",
        out,
    ]
    with subprocess.Popen([sys.executable, "-m", "macsim", *arguments], cwd=ROOT) as sweep:
        while not (done := list(empty_cache.rglob("*.joblib"))):
            assert sweep.poll() is None
            time.sleep(0.01)
        sweep.kill()
    assert out.read_text() == "good"
    # An entry holds its solving time, so one that was solved again would differ.
    before = done[0].read_bytes()
    assert macsim(*arguments).status == 0
    assert (len(pd.read_csv(out)), done[0].read_bytes()) == (40, before)


def test_paper_writes_every_experiment_that_makes_sense(macsim, tmp_path):
    printed = macsim("paper", TINY, "--futures", 100, "--out", tmp_path)
    assert "The demand test was not run" in printed.out
    figure3 = pd.read_csv(tmp_path / "figure3-weights.csv").set_index(["alpha1", "alpha2"])
    methods = pd.read_csv(tmp_path / "methods.csv").set_index("method")
    assert len(figure3) == 9
    assert figure3.loc[(2, 3), "cost_mean"] == methods.loc["adp", "cost_mean"]
    saving = 1 - methods.loc["adp", "cost_mean"] / methods.loc["myopic", "cost_mean"]
    found = pd.read_csv(tmp_path / "findings.csv")
    assert f"−{saving:.0%}" in found["computed"][0]
    assert found["verdict"][0] == ("Agrees" if 0.3 <= saving <= 0.5 else "Disagrees")
    assert list(found["verdict"]).count("Not tested") == 1
    assert "needs three levels" in (tmp_path / "index.html").read_text("utf-8")
    assert {f"figure4-{name}.csv" for name in ("delay", "unit", "transport")} < {
        path.name for path in tmp_path.iterdir()
    }


@pytest.mark.parametrize(("name", "begins"), [("a.html", b"<!doctype"), ("a.XLSX", b"PK")])
def test_report_goes_by_the_ending(macsim, tmp_path, name, begins):
    pins = ROOT / "tests" / "scenario" / "stored" / "pins-1.toml"
    assert macsim("report", TINY, "--pins", pins, "--out", tmp_path / name).status == 0
    assert (tmp_path / name).read_bytes().startswith(begins)


def test_report_translates_the_briefing_and_nothing_else(macsim, tmp_path):
    page, book = tmp_path / "a.html", tmp_path / "a.xlsx"
    english = macsim("report", TINY, "--futures", 20, "--out", page)
    assert '<html lang="en">' in page.read_text("utf-8")
    greek = macsim("report", TINY, "--futures", 20, "--language", "el", "--out", page)
    assert (greek.status, greek.out, greek.err) == (0, english.out, english.err)
    assert '<html lang="el">' in page.read_text("utf-8")
    printed = macsim("report", TINY, "--futures", 20, "--language", "el", "--out", book)
    assert printed.status == 0
    assert "The workbook is always in English." in printed.err


@pytest.mark.parametrize("carry_over", [0, 0.8])
def test_run_prints_medians_and_the_record_of_steady_ranges(macsim, tmp_path, carry_over):
    drift = f"arrivals.carry_over={carry_over}"
    printed = macsim("run", TINY, "--set", drift, "--futures", 50, "--out", tmp_path).out
    cost = json.loads((tmp_path / "summary.json").read_text())["cost"]
    figures = " ".join(f"{cost[part]:,.0f}" for part in ("median", "p90", "mean"))
    assert f"Score (points) {figures}" in " ".join(printed.split())
    assert ("too narrow" in printed) == (not carry_over)
