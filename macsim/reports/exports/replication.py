"""The replication of the paper, as a document. Only the command line makes it: in English."""

from macsim.reports.exports.documents import caveats, chart, document, inputs, paragraph_if_any
from macsim.reports.kit import markup
from macsim.reports.paper import findings, method_tables
from macsim.reports.paper.experiment_charts import (
    TITLES,
    experiment_chart,
    experiment_sentence,
    without_drift,
)
from macsim.reports.plan import blocks
from macsim.scenario.setup import Setup
from macsim.studies.experiments import as_in_the_paper
from macsim.studies.replication import Replication


def replication_page(setup: Setup, replication: Replication) -> bytes:
    found, runs = findings.findings(replication), replication.methods.runs
    sections = [
        markup.paragraph(findings.findings_sentence(found), "lead")
        + markup.paragraph(findings.PREFACE)
        + paragraph_if_any(without_drift(setup.scenario))
        + markup.table(*findings.findings_grid(found), "words"),
        markup.heading(
            "The methods", method_tables.LOOK_BEYOND if setup.scenario.look_beyond else ""
        )
        + markup.table(*method_tables.methods_grid(runs)),
    ]
    if "lookup" in runs:
        training = [method_tables.training_sentence(runs["lookup"])]
        training += [method_tables.fit_sentence(runs["basis"])] if "basis" in runs else []
        sections.append(
            chart(method_tables.convergence(runs["lookup"], runs["myopic"]))
            + markup.paragraph(" ".join(training))
        )
    for name, experiment in replication.experiments.items():
        sections.append(
            markup.heading(TITLES[name], f"Not run. {experiment.skipped}")
            if experiment.skipped
            else chart(experiment_chart(experiment))
            + markup.paragraph(experiment_sentence(experiment))
        )
    sections.append(
        markup.heading("The plan in a typical future", "The paper's Table 3: α1 = 2 and α2 = 3.")
        + blocks.policy_grid(replication.table_run, "typical")
    )
    kind = "Replication of Gökalp, Cakir and Kougkoulos (2021)"
    used = as_in_the_paper(setup)
    return document(kind, used, [*sections, caveats(), *inputs(used.scenario)])
