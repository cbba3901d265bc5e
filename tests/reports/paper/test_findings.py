"""Each verdict, on made-up results that agree with the paper and on ones that don't."""

from types import SimpleNamespace

import numpy as np
import pytest

from macsim.reports.paper.findings import findings, findings_sentence, findings_table
from macsim.runs.run import MEASURES, Solution
from macsim.studies.experiments import ALPHA2, BASE, FEWER, MORE, Experiment
from macsim.studies.replication import MethodRuns, Replication

SETTINGS = {
    "weights": ("0.5", "1", "2"),
    "delay": ("short", "usual", "long"),
    "unit": ("single", "double", "quadruple"),
    "transport": ("5%", "15%", "30%"),
    "demand": (FEWER, BASE, MORE),
}
EXTRA, BUILT = "extra_migrants", "added_capacity"
# Whatever isn't here is 100.
AS_IN_THE_PAPER = {
    ("adp", "cost"): 60,
    ("lookup", "cost"): 60,
    ("myopic", EXTRA): 112,
    ("myopic", BUILT): 95,
    ("2", 3, BUILT): 130,
    ("0.5", 3, BUILT): 110,
    ("long", 3, EXTRA): 120,
    ("short", 3, EXTRA): 80,
    ("quadruple", 3, EXTRA): 120,
    ("30%", 2, EXTRA): 110,
    (MORE, 3, EXTRA): 130,
    "r_squared": 0.88,
    "trace_estimate": [500] * 18 + [100, 101],
}


def unclear(mean):
    """Futures so far apart that the mean is within simulation error of 100."""
    return [mean - 500, mean + 500] * 2


# The finding's opening words, the result to change, values that agree and values that don't.
VERDICTS = [
    ("ADP scores", ("adp", "cost"), [51, 69], [49, 71, 140, unclear(60)]),
    ("ADP scores", ("lookup", "cost"), [51, 69], [49, 71]),
    ("The myopic rule leaves", ("myopic", EXTRA), [107, 123], [105, 125, 88, unclear(112)]),
    ("The myopic rule builds", ("myopic", BUILT), [91, 99], [89, 100, 105, unclear(95)]),
    ("A higher α2", ("2", 3, BUILT), [111], [109, 70, unclear(130)]),
    ("A higher α2", ("0.5", 3, BUILT), [129], [131]),
    ("Transfers barely", ("2", 3, "transported"), [96, 104], [94, 106]),
    ("A longer delay", ("long", 3, EXTRA), [101], [100, 80, unclear(120)]),
    ("A longer delay", ("long", 1, EXTRA), [96, 104], [94, 106]),
    ("A 3-week delay", ("short", 3, EXTRA), [89], [91, 120, unclear(80)]),
    ("The unit's size", ("quadruple", 3, EXTRA), [94, 106], [96, 104, unclear(120)]),
    ("The unit's size", ("quadruple", 2, EXTRA), [104, unclear(120)], [94, 106]),
    ("The unit's size", ("double", 3, EXTRA), [104], [106]),
    ("A larger transport", ("30%", 2, EXTRA), [101], [100, 90, unclear(110)]),
    ("More high-arrival", (MORE, 3, EXTRA), [111], [109, 70, unclear(130)]),
    ("More low-arrival", (FEWER, 3, EXTRA), [96, 104], [94, 106]),
    ("The two-feature", "r_squared", [0.79, 0.97], [0.77, 0.99]),
    ("Training settles", "trace_estimate", [[9] * 18 + [100, 104]], [[100] * 19 + [106]]),
]


def made_up(changes):
    results = AS_IN_THE_PAPER | changes

    def outcomes(*run):
        return {name: np.ones(4) * results.get((*run, name), 100) for name in MEASURES}

    runs = {
        name: SimpleNamespace(
            method=name, outcomes=outcomes(name), solution=Solution(None, 1.0, results)
        )
        for name in ("adp", "myopic", "lookup", "basis")
    }
    experiments = {
        name: Experiment(name, labels, {(x, a): outcomes(x, a) for x in labels for a in ALPHA2})
        for name, labels in SETTINGS.items()
    }
    return Replication(MethodRuns(runs, {}), experiments, None)


def disagreeing(changes):
    return [each.reported for each in findings(made_up(changes)) if not each.agrees]


@pytest.mark.parametrize(("opening", "result", "agree", "disagree"), VERDICTS)
def test_a_verdict_turns_where_its_rule_says(opening, result, agree, disagree):
    for value in agree:
        assert disagreeing({result: value}) == [], value
    for value in disagree:
        assert [text[: len(opening)] for text in disagreeing({result: value})] == [opening], value


def test_no_finding_is_left_out_above():
    openings = tuple(opening for opening, *_ in VERDICTS)
    assert all(each.reported.startswith(openings) for each in findings(made_up({})))


def test_what_could_not_be_run_is_not_counted():
    replication = made_up({("adp", "cost"): 100})
    replication.experiments["delay"] = Experiment("delay", skipped="Nothing can be built.")
    del replication.methods.runs["basis"]
    replication.methods.refusals["basis"] = "Too large."
    found = findings(replication)
    counts = findings_table(found)["verdict"].value_counts().to_dict()
    assert counts == {"Agrees": 10, "Disagrees": 1, "Not tested": 2}
    assert findings_sentence(found).startswith("Of 11 tests of the paper's findings, 10 agree")
