"""The search for a target: its verdict, how sure that is, and the values tried."""

from math import inf
from typing import Any

import pandas as pd

from macsim.language import joined, marktr, tr, trc
from macsim.reports.kit import cases, input_words, style, words
from macsim.reports.kit.style import Chart
from macsim.reports.kit.words import about, in_series
from macsim.reports.options.lever_charts import lever_label
from macsim.runs.money import BUILDING, EMERGENCY, FARES, RUNNING, SPENDING
from macsim.scenario.schema import Scenario
from macsim.studies.goal_seek import Search
from macsim.studies.levers import SPENDING_LIMIT
from macsim.studies.money.limits_tried import NO_LIMIT

# A future's own peak is not the peak of Overview's lines, which rank each date apart.
TARGETS = {"peak_extra": marktr("Each future's own peak"), "extra_migrants": marktr("Overcrowding")}
# For each measure: with a value of the lever, and with no spending limit.
_KEPT_WITHIN = {
    "peak_extra": (
        marktr(
            "With {value}, {share} of futures never have more than {level} people without a place "
            "at once."
        ),
        marktr(
            "With no limit, {share} of futures never have more than {level} people without a place "
            "at once."
        ),
    ),
    "extra_migrants": (
        marktr("With {value}, {share} of futures keep overcrowding within {level} person-periods."),
        marktr(
            "With no limit, {share} of futures keep overcrowding within {level} person-periods."
        ),
    ),
}
_STARS = {
    "yes": marktr("Nearest that clearly meets it"),
    "too close": marktr("Too close to call"),
    "no": marktr("Closest"),
}


def _value(scenario: Scenario, key: str, value: float) -> str:
    return tr("no limit") if value == NO_LIMIT else input_words.setting(scenario, key, value)


def _verdict(scenario: Scenario, search: Search) -> str:
    is_sum, lever = search.key == SPENDING_LIMIT, lever_label(search.key)
    now, best = (_value(scenario, search.key, x) for x in (search.current, search.best))
    if search.verdict == "too close":
        return tr("It is too close to call whether “{lever}” can meet this target.", lever=lever)
    if search.verdict == "no":
        return tr("None of the values tried for “{lever}” meets this target.", lever=lever)
    if is_sum and search.best == NO_LIMIT:
        return tr("Only the plan with no limit clearly meets this target.")
    if is_sum and search.best:
        return tr("The least limit found that clearly meets this target is {best}.", best=best)
    if is_sum:
        return tr("This target needs no money for building.")
    if search.best == search.current:
        return tr("The plan meets this target already.")
    if search.best > search.current:
        return tr("Raise “{lever}” from {now} to {best}.", lever=lever, now=now, best=best)
    return tr("Lower “{lever}” from {now} to {best}.", lever=lever, now=now, best=best)


def search_sentence(scenario: Scenario, search: Search) -> str:
    kept = tr(
        _KEPT_WITHIN[search.target.measure][search.best == NO_LIMIT],
        value=_value(scenario, search.key, search.best),
        share=words.percent(search.target.share),
        level=about(search.tried[search.best].value),
    )
    return joined(_verdict(scenario, search), kept)


def how_sure(scenario: Scenario, search: Search) -> str:
    """The answer's sampling error, and the nearest value that might do."""
    _, low, high = search.tried[search.best]
    if high == inf:
        return tr("The futures are too few to say how high that figure could be, so simulate more.")
    said = [tr("That figure's 95% interval is {span}.", span=words.span(low, high))] * (low < high)
    if search.verdict != "yes":
        said.append(tr("No other value tried does much better."))
    if search.verdict == "too close":
        said.append(tr("The target lies within the interval, and more futures would narrow it."))
    for value in search.values_with("too close")[:1]:
        if abs(value - search.origin) < abs(search.best - search.origin):
            nearer = _value(scenario, search.key, value)
            said.append(tr("With {value}, it is too close to call.", value=nearer))
    return joined(*said)


def use_label(scenario: Scenario, search: Search) -> str:
    if search.best == NO_LIMIT:
        return tr("Use no limit")
    return tr("Use {value}", value=_value(scenario, search.key, search.best))


def spending_label(search: Search) -> str:
    items = {
        BUILDING: trc("in a list of what is paid for", "building"),
        FARES: trc("in a list of what is paid for", "fares"),
        RUNNING: trc("in a list of what is paid for", "running"),
        EMERGENCY: trc("in a list of what is paid for", "emergency places"),
    }
    label = tr("{items}, on average", items=[items[x] for x in items if x in search.priced])
    return label[0].upper() + label[1:]


def search_spending(scenario: Scenario, search: Search) -> str | None:
    """The average at today's value and at the answer, given prices."""

    def spent_with(value: float) -> str:
        euros = words.euros(search.spending[value])
        if value == NO_LIMIT:
            return tr("{euros} with no limit", euros=euros)
        return tr("{euros} with {value}", euros=euros, value=_value(scenario, search.key, value))

    values = dict.fromkeys((search.current, search.best))
    spent = [spent_with(value) for value in values if value in search.spending]
    return in_series(spent) or None


def values_tried(scenario: Scenario, search: Search) -> str:
    *earlier, last = sorted(search.tried)
    said = [input_words.without_unit(scenario, search.key, value) for value in earlier]
    said.append(_value(scenario, search.key, last))
    return tr("Tried: {values}.", values=said)


def _table(search: Search) -> pd.DataFrame:
    """A row with an empty spending limit is the plan that has none."""
    rows = [
        {search.key: value, "reached": reached.value, "target": search.target.most}
        | {"median": search.medians[value]}
        | ({f"{SPENDING}_mean": search.spending[value]} if search.spending else {})
        | {"reached_ci_low": reached.low, "reached_ci_high": reached.high}
        for value, reached in sorted(search.tried.items())
    ]
    return pd.DataFrame(rows).replace(inf, float("nan"))


def _curve(search: Search, values: list[float], scale: float) -> dict[str, Any]:
    """What each value reached, with whiskers, and figures at today's value and the answer."""
    reached, quoted = [search.tried[value] for value in values], (search.current, search.best)
    texts = cases.point_labels(
        [about(search.tried[at].value) if at in quoted else "" for at in values]
    )
    # Away from the target's line, and with a marker as large as the star, to clear that too.
    texts["textposition"] = [
        "top right" if each.value > search.target.most else "bottom right" for each in reached
    ]
    sizes = [17 if at == search.best else 9 for at in values]
    texts["marker"] = {"color": style.BLUE, "size": sizes, "opacity": [int(x < 17) for x in sizes]}
    texts["error_y"] = {
        "array": [each.high - each.value if each.high < inf else None for each in reached],
        "arrayminus": [each.value - each.low for each in reached],
        "color": style.GREY,
        "thickness": 1,
    }
    x, y = [value * scale for value in values], [each.value for each in reached]
    name = tr("In {share} of futures", share=words.percent(search.target.share))
    return style.line(x, y, name, style.SERIES[0], **texts)


def search_chart(scenario: Scenario, search: Search) -> Chart:
    (label, scale), target = input_words.shown_as(scenario, search.key), search.target
    values = sorted(search.tried.keys() - {NO_LIMIT})
    x, medians = [value * scale for value in values], [search.medians[value] for value in values]
    ends = [x[0], x[-1]]
    traces = [
        _curve(search, values, scale),
        style.line(x, medians, tr("In half of futures"), style.SERIES[-1], mode="lines+markers"),
        style.line(ends, [target.most] * 2, tr("Target"), style.Look(style.RED, "dot")),
    ]
    if free := search.tried.get(NO_LIMIT):
        level = style.line(
            ends, [free.value] * 2, tr("With no limit"), style.Look(style.GREY, "dash")
        )
        traces.append(level | cases.point_labels([about(free.value), ""]) | {"mode": "lines+text"})
    if search.best != NO_LIMIT:
        star = {"color": style.GREEN, "symbol": "star", "size": 17}
        at = [search.best * scale], [search.tried[search.best].value]
        name = tr(_STARS[search.verdict])
        traces.append(style.line(*at, name, style.Look(style.GREEN), marker=star))
    top = max(target.most, 1, *(y for reached in search.tried.values() for y in reached if y < inf))
    unit = tr(words.MEASURES[target.measure].unit)
    figure = style.figure(
        traces,
        xaxis=style.axis(label, showgrid=False, tickformat=",~f"),
        yaxis=style.count_axis(unit.capitalize(), range=[0, 1.1 * top]),
    )
    figure.layout.margin.r = 36  # Room for the last point's figure.
    title = tr(
        "{measure}: the level kept to in {share} of futures",
        measure=tr(TARGETS[target.measure]),
        share=words.percent(target.share),
    )
    note = tr("Each point is a value tried, and its whiskers are the 95% interval.")
    return Chart("target-search", title, note, figure, _table(search))
