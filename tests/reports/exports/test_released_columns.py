"""Scripts and spreadsheets find a released column by its place, so new ones go after."""

import io

import openpyxl
import pytest

import macsim
from macsim.engine.policy import Control
from macsim.language import choice
from macsim.reports.options import comparison, lever_charts, target_search
from macsim.reports.paper import method_tables
from macsim.reports.paper.experiment_charts import experiment_chart, experiment_table
from macsim.reports.plan import crowding, plan_charts, run_tables
from macsim.reports.plan.site_map import site_map
from macsim.runs.verdicts import Quantile
from macsim.scenario.setup import Setup
from macsim.studies.experiments import ALPHA2, Experiment
from macsim.studies.goal_seek import Search, Target
from macsim.studies.levers import Move, Swing
from tests.documents import workbook_of
from tests.networks import AWKWARD_NAMES, case

PARTS = "mean ci_low ci_high p05 p95"
BOATS = "transfers.boat_capacity"
SETUP = Setup(case("tiny", AWKWARD_NAMES), 9)


def flat(*names):
    return " ".join(f"{name}_{part}" for name in names for part in PARTS.split())


MEASURES = flat("cost", "extra_migrants", "added_capacity", "transported", "peak_extra")
RELEASED = {
    "summary": f"method measure unit {PARTS}",
    "sweep": f"{BOATS} {MEASURES}",
    "comparison": f"scenario measure unit {PARTS} {flat('difference')}",
    "levers": f"lever value {flat('extra_migrants_change')}",
    "target": f"{BOATS} reached target",
    "methods": f"method solve_seconds {MEASURES} {flat('cost_less_myopic')}",
    "bound": "future myopic_cost adp_cost lower_bound",
    "experiment": f"delay alpha2 {MEASURES}",
    "crowding": "series period date mean p05 p95",
    "sites": "site period date residents_mean residents_p05 residents_p95 places_mean",
    "map": "period site latitude longitude residents_mean places_mean without_place_mean "
    "transferred_mean",
}


@pytest.fixture(scope="module")
def tables():
    scenario = SETUP.scenario
    runs = {name: macsim.run(scenario, name, futures=9) for name in ("adp", "myopic", "threshold")}
    plan = runs["adp"]
    move = Move(1, plan.outcomes, plan.outcomes)
    search = Search(BOATS, Target("peak_extra", 0, 0.9), 1, 1, {1: Quantile(5, 4, 6)}, {1: 2})
    return {
        "summary": run_tables.summary_table(plan),
        "sweep": macsim.sweep(scenario, {BOATS: [9]}, "myopic", futures=9),
        "comparison": comparison.comparison_table(runs),
        "levers": lever_charts.tornado(scenario, [Swing(BOATS, move, move)]).data,
        "target": target_search.search_chart(scenario, search).data,
        "methods": method_tables.methods_table(runs),
        "bound": method_tables.bound_chart(runs, plan.outcomes["cost"]).data,
        "experiment": experiment_table(Experiment("delay", ("a",), {("a", 1): plan.outcomes})),
        "crowding": crowding.plan_against_rule(plan, runs["threshold"]).data,
        "sites": plan_charts.residents_and_places(plan).data,
        "map": site_map(plan, 1).data,
    }


@pytest.mark.parametrize("name", RELEASED)
def test_released_columns_come_first(tables, name):
    released, columns = RELEASED[name].split(), list(tables[name])
    assert columns[: len(released)] == released
    assert name == "bound" or any(column.endswith("median") for column in columns)


def test_the_workbook_adds_the_standing_rule_after_the_myopic_rows():
    book = openpyxl.load_workbook(io.BytesIO(workbook_of(SETUP, {}, Control())))
    for sheet in ("Summary", "Periods"):
        methods = [cell.value for cell in book[sheet]["A"]]
        assert [*dict.fromkeys(methods)] == ["Method", "This plan", "Myopic rule", "Standing rule"]
    released = ("Mean", "95% interval, low", "95% interval, high", "5th percentile")
    assert next(book["Summary"].values)[3:7] == released


@pytest.mark.parametrize(
    ("name", "setting", "cell"),
    [("weights", 0.5, "0.5"), ("unit", 1500, "1,500 places"), ("transport", 7.5, "7.5%")],
)
def test_an_experiments_file_is_in_english_whatever_its_chart_is_in(name, setting, cell):
    outcomes = macsim.run(SETUP.scenario, "myopic", futures=9).outcomes
    with choice.using("el"):
        drawn = experiment_chart(
            Experiment(name, (setting,), {(setting, alpha2): outcomes for alpha2 in ALPHA2})
        )
    assert drawn.data.iloc[0, 0] == cell != drawn.figure.data[0].x[0]


def test_the_workbook_is_the_same_in_every_language():
    def cells():
        book = openpyxl.load_workbook(io.BytesIO(workbook_of(SETUP, {}, Control())))
        return {sheet.title: list(sheet.values) for sheet in book}

    english = cells()
    with choice.using("el"):
        assert cells() == english
