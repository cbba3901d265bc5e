"""Two plans on the same futures, told by the two lines of the main chart."""

from typing import NamedTuple

import numpy as np

from macsim.language import joined, marktr, tr
from macsim.reports.kit import words
from macsim.reports.kit.event_words import when
from macsim.reports.kit.shifts import Shift
from macsim.reports.kit.style import Chart
from macsim.reports.kit.words import about, percent
from macsim.reports.plan.headline import around
from macsim.reports.plan.main_chart import main_chart
from macsim.reports.plan.peaks import CASES, shift_on_date
from macsim.scenario.names import site_name
from macsim.studies.baseline import Pair
from macsim.studies.what_if import Forewarned

WITHOUT_EVENTS, UNWARNED = marktr("Without the events"), marktr("Without a warning")
# A site is named if it has this share of the change.
_NOTABLE = 0.15
# Two lines have met again once they stay within this share of their widest gap.
_CLOSED = 0.1
# A gap under this share of a chart's highest point can't be seen on it.
_VISIBLE = 0.02


class Gap(NamedTuple):
    """Where a line is furthest from the grey one. `period` is from 1."""

    period: int
    shift: Shift


def widest_gaps(pair: Pair) -> list[Gap | None]:
    """For each of `CASES`. None if the lines are about the same on every date."""
    apart, found = abs(pair.changed.lines - pair.base.lines), []
    highest = np.max([run.lines.max(axis=1) for run in pair], axis=0)
    for case in range(len(CASES)):
        visible = np.count_nonzero(apart[case] >= _VISIBLE * highest[case])
        periods = (np.argsort(-apart[case], kind="stable")[:visible] + 1).tolist()
        gaps = (Gap(period, shift_on_date(*pair, case, period)) for period in periods)
        found.append(next((gap for gap in gaps if gap.shift.is_clear), None))
    return found


def _figures(pair: Pair, gap: Gap) -> dict[str, str]:
    date = around(pair.base.scenario, gap.period)
    return {"date": date, "before": about(gap.shift.before), "after": about(gap.shift.after)}


def _in_the_middle(pair: Pair, gap: Gap | None, base_name: str) -> str:
    if not gap and base_name == UNWARNED:
        return tr("The middle future is about the same as without a warning.")
    if not gap:
        return tr("The middle future is about the same as without the events.")
    if base_name == UNWARNED:
        return tr(
            "In {date}, about {after} people are without a place, against {before} without a "
            "warning.",
            **_figures(pair, gap),
        )
    return tr(
        "In {date}, about {after} people are without a place, against {before} without the events.",
        **_figures(pair, gap),
    )


def headline(pair: Pair, base_name: str = WITHOUT_EVENTS) -> str:
    """`base_name` is `WITHOUT_EVENTS` or `UNWARNED`, untranslated."""
    middle, severe = widest_gaps(pair)
    if not (middle or severe):
        if base_name == UNWARNED:
            return tr("On every date, both lines are about the same as without a warning.")
        return tr("On every date, both lines are about the same as without the events.")
    return joined(
        _in_the_middle(pair, middle, base_name),
        tr(
            "In {date}, 1 future in 10 has over {after}, against {before}.",
            **_figures(pair, severe),
        )
        if severe
        else tr("The line for 1 in 10 is about the same."),
    )


def _whole_futures(pair: Pair) -> list[str]:
    """Each future against itself, which no line taken date by date can tell."""
    gap = pair.changed.without_place - pair.base.without_place
    more, fewer = (float((sign * gap > 0).any(axis=1).mean()) for sign in (1, -1))
    is_worse = gap.sum() >= 0
    if not (share := more if is_worse else fewer):
        return []
    return [
        tr(
            "In {share} of futures, more people are without a place at some time.",
            share=percent(share),
        )
        if is_worse
        else tr(
            "In {share} of futures, fewer people are without a place at some time.",
            share=percent(share),
        )
    ]


def _where(pair: Pair) -> list[str]:
    by_site = (pair.changed.ledger.extra - pair.base.ledger.extra).sum(axis=(0, 1))
    by_site = (np.sign(by_site.sum()) * by_site).clip(min=0)
    if not by_site.any():
        return []
    shares, sites = by_site / by_site.sum(), pair.base.scenario.sites
    notable = [
        f"{site_name(sites[index])} ({percent(shares[index])})"
        for index in np.argsort(-shares, kind="stable")
        if shares[index] >= _NOTABLE
    ]
    if not notable:
        return [tr("Over all futures, the change is spread over many sites.")]
    return [tr("Over all futures, the change falls mostly on {sites}.", sites=notable)]


def _how_long(pair: Pair) -> list[str]:
    if not widest_gaps(pair)[0]:
        return []
    scenario, apart = pair.base.scenario, abs(pair.changed.lines - pair.base.lines)[0]
    last = int(np.flatnonzero(apart >= _CLOSED * apart.max())[-1]) + 1
    if last == len(apart):
        return [tr("The middle future's two lines are still apart when the plan ends.")]
    date = when(scenario, last + 1)
    return [tr("The middle future is close to the grey line again by {date}.", date=date)]


def details(pair: Pair) -> list[str]:
    return [*_whole_futures(pair), *_where(pair), *_how_long(pair)]


def gap_chart(pair: Pair, base_name: str = WITHOUT_EVENTS, *, narrow: bool = False) -> Chart:
    """With the figures of `headline` written on it."""
    labelled = [gap.period if gap else None for gap in widest_gaps(pair)]
    return main_chart(*pair, baseline_name=base_name, labelled=labelled, narrow=narrow)


def notice(forewarned: Forewarned) -> str:
    """How long before the first event the warning comes."""
    scenario = forewarned.pair.base.scenario
    periods = min(event.period - 1 for event in scenario.events if event.period > 1)
    return words.weeks(periods * scenario.weeks_per_period)


def done_differently(forewarned: Forewarned) -> list[str]:
    """What the warned plan changes today, or else when it first changes anything."""
    scenario, changes = forewarned.pair.base.scenario, []
    for site, new, old in zip(scenario.sites, forewarned.warned, forewarned.unwarned, strict=True):
        name = site_name(site)
        if new.ordered != old.ordered:
            places = words.places(new.ordered)
            changes.append(
                tr(
                    "Order {places} on {site}, not {old}.",
                    places=places,
                    site=name,
                    old=old.ordered,
                )
            )
        if new.transferred != old.transferred:
            people = words.people(new.transferred)
            changes.append(
                tr(
                    "Move {people} from {site}, not {old}.",
                    people=people,
                    site=name,
                    old=old.transferred,
                )
            )
    if changes:
        return changes
    if (period := forewarned.first_difference()) is None:
        return [tr("Nothing today, and in no later period do most futures go differently.")]
    if period == 1:
        return [tr("Nothing at these arrivals, though it would at others.")]
    date = when(scenario, period)
    return [tr("Nothing yet. In most futures it first acts differently from {date}.", date=date)]
