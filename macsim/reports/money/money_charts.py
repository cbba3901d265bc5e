"""What money buys, and weights against prices."""

from typing import Any

import pandas as pd

from macsim.language import joined, marktr, tr, trc
from macsim.reports.kit import cases, input_words, style, words
from macsim.reports.kit.markup import Grid
from macsim.reports.kit.panels import Panels
from macsim.reports.kit.style import Chart
from macsim.reports.kit.words import MILLION, about
from macsim.runs.estimates import in_released_order
from macsim.runs.money import euros_row
from macsim.runs.verdicts import TOLERANCE
from macsim.studies.levers import SPENDING_LIMIT
from macsim.studies.money.curve import enough, insured_from, perhaps_enough
from macsim.studies.money.limits_tried import NO_LIMIT, LimitsTried
from macsim.studies.money.priced_weights import Reweighed
from macsim.studies.sweeps import measures_row

NEEDS_PRICES = marktr(
    "Enter the price of an island place and of a mainland place, under Money in the sidebar."
)


def limit_in_words(tried: LimitsTried, limit: float) -> str:
    if limit == NO_LIMIT:
        return tr("no limit")
    return input_words.setting(tried.setup.scenario, SPENDING_LIMIT, limit)


def where_it_stops(tried: LimitsTried) -> str:
    level, perhaps = enough(tried), perhaps_enough(tried)
    if perhaps == NO_LIMIT:
        return tr("Every limit tried leaves more overcrowding than no limit does.")
    less, share = limit_in_words(tried, perhaps), words.percent(TOLERANCE)
    if level == NO_LIMIT:
        return tr(
            "The evidence is too weak to say whether money beyond {euros} still helps.", euros=less
        )
    if not level:
        return tr("Money for building cuts overcrowding by {share} at most here.", share=share)
    said = tr(
        "At your weights, more money stops helping at about {euros}: beyond that, it cuts "
        "overcrowding by {share} at most.",
        euros=limit_in_words(tried, level),
        share=share,
    )
    if perhaps == level:
        return said
    return joined(said, tr("The evidence is too weak to say whether {euros} would do.", euros=less))


def insurance_sentence(tried: LimitsTried) -> str | None:
    if (level := insured_from(tried)) is None:
        return None
    if not level:
        return tr(
            "Money for building is insurance here: it buys next to nothing in the middle future, "
            "and pays off in the bad ones."
        )
    _, bad = cases.shifts(tried.outcomes[NO_LIMIT], tried.outcomes[level])
    return tr(
        "Money beyond {euros} is insurance: it buys next to nothing in the middle future, but the "
        "1-in-10 case falls from {before} to {after} person-periods.",
        euros=limit_in_words(tried, level),
        before=about(bad.before),
        after=about(bad.after),
    )


def _quoted(tried: LimitsTried) -> tuple[float, float]:
    """Today's limit and the next above it; without one, nothing to spend and no limit."""
    if tried.current == NO_LIMIT:
        return 0, NO_LIMIT
    return tried.current, min(limit for limit in tried.limits if limit > tried.current)


def curve_sentence(tried: LimitsTried) -> str:
    """Under a limit, what the next sum buys. Without one, what all the money does."""
    low, high = _quoted(tried)
    change = cases.change_sentence(tried.outcomes[high], tried.outcomes[low])
    today, more = limit_in_words(tried, low), limit_in_words(tried, high)
    if tried.current == NO_LIMIT:
        supposed = tr("No limit on building is set against a limit of €0.")
    elif high == NO_LIMIT:
        supposed = tr("Suppose that you go from your {today} to no limit.", today=today)
    else:
        supposed = tr("Suppose that you go from your {today} to {more}.", today=today, more=more)
    return joined(supposed, change)


def _marks(tried: LimitsTried, table: pd.DataFrame, column: str) -> list[dict[str, Any]]:
    """The level with no limit, and today's setting, which without a limit is at its far end."""
    x, y = (table[SPENDING_LIMIT].dropna() / MILLION).tolist(), table[column].tolist()
    today = tried.limits.index(tried.current)
    name = tr("Today: {limit}", limit=limit_in_words(tried, tried.current))
    star = {"color": style.ORANGE, "symbol": "star", "size": 17}
    below = {"mode": "lines+text", "textposition": "bottom right"}
    free = style.line(
        [x[0], x[-1]], [y[-1]] * 2, tr("With no limit"), style.Look(style.GREY, "dot")
    )
    return [
        free | cases.point_labels([about(y[-1]), ""]) | below,
        style.line([[*x, x[-1]][today]], [y[today]], name, style.Look(style.ORANGE), marker=star),
    ]


def _limits_table(tried: LimitsTried) -> pd.DataFrame:
    """The last row, with an empty limit, is the plan that has none."""
    solved = [tried.outcomes[limit] for limit in tried.limits]
    table = in_released_order(pd.DataFrame(map(measures_row, solved)))
    table.insert(0, SPENDING_LIMIT, [*tried.limits[:-1], None])
    return table.join(pd.DataFrame(map(euros_row, solved)))


def curve_chart(tried: LimitsTried, *, narrow: bool = False) -> Chart:
    table, x = _limits_table(tried), [limit / MILLION for limit in tried.limits[:-1]]
    panels, traces, y_axes = Panels(cases.names(), row_height=300, narrow=narrow), [], []
    quoted = (*_quoted(tried), insured_from(tried))
    for panel, column in enumerate(("extra_migrants_median", "extra_migrants_p90")):
        y = table[column].tolist()
        texts = [
            about(level) if limit in quoted else ""
            for limit, level in zip(tried.limits[:-1], y, strict=False)
        ]
        curve = style.line(
            x, y[:-1], tr("Within the limit"), style.SERIES[0], **cases.point_labels(texts)
        )
        traces += [
            trace | panels.place(panel) | {"showlegend": not panel}
            for trace in (curve, *_marks(tried, table, column))
        ]
        title = "" if panel else tr("Overcrowding (person-periods)")
        y_axes.append(style.count_axis(title, range=[0, 1.15 * max(*y, 1)]))
    label, _ = input_words.shown_as(tried.setup.scenario, SPENDING_LIMIT)
    figure = panels.figure(
        traces, [style.axis(label, showgrid=False, tickformat=",~f")] * 2, y_axes
    )
    note = tr("The plan is found afresh for each limit.")
    return Chart("what-money-buys", tr("Overcrowding, by spending limit"), note, figure, table)


def weights_sentence(result: Reweighed) -> str:
    if not result.tried:
        return tr(
            "Your prices give no weights to try. That takes the prices of both kinds of place and "
            "of a transfer, in proportions that the weights can take."
        )
    if result.cheaper is None and result.saving("too close"):
        return tr(
            "Some weights taken from your prices spend less, but the evidence is too weak to say "
            "that they shelter as many people."
        )
    if result.cheaper is None:
        return tr(
            "Weights taken from your prices did no better: none of those tried shelters as many "
            "people for clearly less money."
        )
    return tr(
        "Weights taken from your prices spend less, and shelter as many people: average "
        "overcrowding is at most {share} higher.",
        share=words.percent(TOLERANCE),
    )


def weights_grid(result: Reweighed) -> Grid | None:
    if result.cheaper is None:
        return None
    costs = result.cheaper.scenario.costs
    name = tr(
        "From your prices\nα1 = {alpha1}, α2 = {alpha2}, mainland cost ratio {ratio}",
        alpha1=costs.alpha1,
        alpha2=costs.alpha2,
        ratio=costs.mainland_ratio,
    )
    return cases.cases_grid(
        tr("Weights"),
        [(trc("weights", "Yours"), result.base), (name, result.tried[result.cheaper])],
    )
