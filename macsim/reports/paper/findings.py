"""The paper's findings, each put to a stated test on this scenario."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from macsim.language import formats, marktr, retell, tr, trn
from macsim.reports.kit.differences import Difference, difference
from macsim.reports.kit.markup import Grid
from macsim.reports.kit.words import METHODS, percent
from macsim.reports.paper.experiment_charts import base_setting
from macsim.runs.run import Run
from macsim.studies.experiments import ALPHA2, FEWER, MORE, Experiment, Setting
from macsim.studies.replication import Replication

# The paper's words as numbers, fixed before any result was seen.
_BARELY, _MARKEDLY = 0.05, 0.10
_LOW, _MIDDLE, _HIGH = ALPHA2
PREFACE = marktr(
    "The model is from a paper by Gökalp, Cakir and Kougkoulos (2021). "
    "Its inputs aren't available, so this tests its findings on other figures. A "
    "disagreement is a result, not a fault on either side. The experiments use macsim's ADP. "
    "A rise or fall counts only if its paired 95% interval excludes zero."
)


class Finding(NamedTuple):
    """`agrees` is None where the test can't be made."""

    reported: str
    rule: str
    computed: str
    agrees: bool | None


def _against_myopic(ours: Run, myopic: Run) -> Finding:
    cost = difference(ours.outcomes, myopic.outcomes, "cost")
    return Finding(
        tr("ADP scores 40% better than the myopic rule."),
        tr("The score is 30% to 50% lower."),
        f"{tr(METHODS[ours.method])}: {cost.in_percent()}",
        cost.exceeds(-0.3) and cost.share >= -0.5,
    )


def _methods(runs: dict[str, Run]) -> Iterator[Finding]:
    plan, myopic = runs["adp"], runs["myopic"]
    yield from (_against_myopic(runs[name], myopic) for name in ("adp", "lookup") if name in runs)
    extra = difference(myopic.outcomes, plan.outcomes)
    yield Finding(
        tr("The myopic rule leaves 12% more people outside."),
        tr("Its overcrowding is 6% to 24% higher."),
        extra.in_percent(),
        extra.exceeds(0.06) and extra.share <= 0.24,
    )
    built = difference(myopic.outcomes, plan.outcomes, "added_capacity")
    yield Finding(
        tr("The myopic rule builds slightly less."),
        tr("It adds fewer places, by under 10%."),
        built.in_percent(),
        built.is_clear and -_MARKEDLY < built.share < 0,
    )


def _effect(experiment: Experiment, setting: Setting, alpha2: float) -> Difference:
    outcomes = experiment.outcomes
    return difference(outcomes[setting, alpha2], outcomes[base_setting(experiment), alpha2])


def _weights(experiment: Experiment) -> Iterator[Finding]:
    outcomes, (cheap, *_, dear) = experiment.outcomes, experiment.settings
    when_cheap, when_dear = (
        difference(outcomes[alpha1, _HIGH], outcomes[alpha1, _LOW], "added_capacity")
        for alpha1 in (cheap, dear)
    )
    yield Finding(
        tr("A higher α2 adds capacity, less markedly when α1 is 0.5."),
        tr("From α2 = 1 to 3, places rise at α1 = 2, and by a smaller share at 0.5."),
        tr(
            "{dear} at α1 = 2; {cheap} at 0.5",
            dear=when_dear.in_percent(),
            cheap=when_cheap.in_percent(),
        ),
        when_dear.is_clear and when_dear.share > max(when_cheap.share, 0),
    )
    moved = difference(outcomes[dear, _HIGH], outcomes[dear, _MIDDLE], "transported")
    yield Finding(
        tr("Transfers barely differ between α2 = 2 and 3."),
        tr("They differ by under 5%, at α1 = 2."),
        moved.in_percent(),
        abs(moved.share) < _BARELY,
    )


def _delay(experiment: Experiment) -> Iterator[Finding]:
    short, _, long = experiment.settings
    low, high = (_effect(experiment, long, alpha2) for alpha2 in (_LOW, _HIGH))
    yield Finding(
        tr("A longer delay raises overcrowding, hardly at all when α2 is 1."),
        tr("Doubling it raises overcrowding at α2 = 3, and by under 5% at α2 = 1."),
        tr("{high} at α2 = 3; {low} at 1", high=high.in_percent(), low=low.in_percent()),
        high.is_clear and high.share > 0 and abs(low.share) < _BARELY,
    )
    quick = _effect(experiment, short, _HIGH)
    yield Finding(
        tr("A 3-week delay cuts overcrowding markedly."),
        tr("A third of the delay cuts overcrowding by 10% or more, at α2 = 3."),
        quick.in_percent(),
        quick.exceeds(-_MARKEDLY),
    )


def _unit(experiment: Experiment) -> Iterator[Finding]:
    *others, quadrupled = (
        _effect(experiment, setting, alpha2)
        for setting in experiment.settings[1:]
        for alpha2 in ALPHA2
    )
    matter = sum(other.is_clear and abs(other.share) >= _BARELY for other in others)
    yield Finding(
        tr("The unit's size matters only when it is quadrupled and α2 is 3."),
        tr("Overcrowding changes by 5% or more in that case, and in none of the other five."),
        tr(
            "{change} in that case; it matters in {number} of the others",
            change=quadrupled.in_percent(),
            number=int(matter),
        ),
        quadrupled.is_clear and abs(quadrupled.share) >= _BARELY and not matter,
    )


def _transport(experiment: Experiment) -> Iterator[Finding]:
    outcomes, settings = experiment.outcomes, experiment.settings
    steps = [
        difference(outcomes[settings[index + 1], alpha2], outcomes[settings[index], alpha2])
        for index in range(len(settings) - 1)
        for alpha2 in ALPHA2
    ]
    worse = sum(step.is_clear and step.share > 0 for step in steps)
    yield Finding(
        tr("A larger transport percentage is not always better."),
        tr("At least one step up raises overcrowding."),
        trn(
            "{count} of {steps} steps up does",
            "{count} of {steps} steps up do",
            int(worse),
            steps=len(steps),
        ),
        worse > 0,
    )


def _demand(experiment: Experiment) -> Iterator[Finding]:
    more, fewer = (_effect(experiment, setting, _HIGH) for setting in (MORE, FEWER))
    yield Finding(
        tr("More high-arrival periods raise overcrowding sharply."),
        tr("Overcrowding rises by 10% or more, at α2 = 3."),
        more.in_percent(),
        more.exceeds(_MARKEDLY),
    )
    yield Finding(
        tr("More low-arrival periods barely lower it."),
        tr("Overcrowding changes by under 5%, at α2 = 3."),
        fewer.in_percent(),
        abs(fewer.share) < _BARELY,
    )


def _training(runs: dict[str, Run]) -> Iterator[Finding]:
    if basis := runs.get("basis"):
        fit = basis.solution.diagnostics["r_squared"]
        rule = tr("R² is within 0.1 of that.")
        yield Finding(
            tr("The two-feature fit has an R² of 0.88."),
            rule,
            formats.fixed(fit, 2),
            abs(fit - 0.88) <= 0.1,
        )
    if lookup := runs.get("lookup"):
        learnt = lookup.solution.diagnostics
        trace = np.array(learnt["trace_estimate"])
        last = trace[-max(len(trace) // 10, 1) :]
        moved = float(np.ptp(last) / last.mean()) if last.mean() else 0.0
        yield Finding(
            tr("Training settles by 1,000 iterations, which took 2.5 hours."),
            tr(
                "The estimate moves by under 5% in the last tenth. The shrinking step favours this."
            ),
            tr(
                "It moves by {percent}; {iterations} iterations and the simulation took "
                "{seconds} s",
                percent=percent(moved),
                iterations=len(trace),
                seconds=formats.fixed(lookup.solution.seconds, 1),
            ),
            moved < _BARELY,
        )


_TESTS: dict[str, tuple[str, Callable[[Experiment], Iterator[Finding]]]] = {
    "weights": (marktr("The effect of the weights."), _weights),
    "delay": (marktr("The effect of the delay."), _delay),
    "unit": (marktr("The effect of the unit's size."), _unit),
    "transport": (marktr("The effect of the transport percentage."), _transport),
    "demand": (marktr("The effect of more or fewer arrivals."), _demand),
}


def findings(replication: Replication) -> list[Finding]:
    runs, refusals = replication.methods
    found = list(_methods(runs))
    for name, (subject, test) in _TESTS.items():
        experiment = replication.experiments[name]
        skipped = [Finding(tr(subject), "", retell(experiment.skipped), None)]
        found += skipped if experiment.skipped else test(experiment)
    refused = [
        Finding(f"{tr(METHODS[name])}.", "", retell(why), None) for name, why in refusals.items()
    ]
    return [*found, *_training(runs), *refused]


_VERDICTS = {True: marktr("Agrees"), False: marktr("Disagrees"), None: marktr("Not tested")}


def findings_table(found: list[Finding]) -> pd.DataFrame:
    """For a file, so give it findings that were worded in English."""
    table = pd.DataFrame(found).drop(columns="agrees")
    return table.assign(verdict=[_VERDICTS[each.agrees] for each in found])


def findings_grid(found: list[Finding]) -> Grid:
    marks = {True: "✓\N{NO-BREAK SPACE}", False: "✗\N{NO-BREAK SPACE}", None: ""}
    rows = [
        [
            f"{each.reported}\n{each.rule}",
            each.computed,
            marks[each.agrees] + tr(_VERDICTS[each.agrees]),
        ]
        for each in found
    ]
    return Grid(
        [tr("The paper reports\nand the rule for agreeing"), tr("Computed here"), tr("Verdict")],
        rows,
    )


def findings_sentence(found: list[Finding]) -> str:
    tested = [each.agrees for each in found if each.agrees is not None]
    return trn(
        "Of {tests} tests of the paper's findings, {count} agrees in this scenario.",
        "Of {tests} tests of the paper's findings, {count} agree in this scenario.",
        sum(tested),
        tests=len(tested),
    )
