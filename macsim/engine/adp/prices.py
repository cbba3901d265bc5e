"""Prices and tables in turn: simulate the joint policy, see what was scarce, and solve again."""

from typing import NamedTuple

import numpy as np

from macsim.engine.adp.decision import (
    Desk,
    Planner,
    appraise,
    choose,
    dearness,
    enact,
    host_of,
    new_desk,
    new_planner,
    read_signals,
    rules_of,
)
from macsim.engine.adp.induction import Market, induct
from macsim.engine.adp.sharing import (
    SIGNALS,
    Funds,
    best_offer,
    hosting_cost,
    make_offer,
    share_funds,
)
from macsim.engine.adp.training import Journeys, Training
from macsim.engine.adp.values import Tables, empty_tables, lay_grids
from macsim.engine.jit import inlined, lean_kernel
from macsim.engine.model import Floats, Ints, Model, Record, Records, Rules

# The share of the way that prices first move towards those seen. It halves in so many rounds.
_FIRST_STEP = 0.6
_HALVING_ROUNDS = 10
_INFLOW_OPTIONS = 6
# A shortage shows only the cost of waiting for a unit, as the tables expect to buy it later.
_SHORTAGE_WEIGHT = 2.0
_SCOUTS_A_RUNG, _SCOUT_WEIGHT = 2, 0.1
_FAMILIAR_SHARE = 0.95
# What a future shows of the prices fades over this many rungs, and says a little of other levels.
_NEARBY_RUNGS, _OTHER_LEVELS = 0.3, 0.3

# What one period of one future shows of the prices.
_QUOTE = np.dtype(
    [
        ("cost", np.float64),
        ("fare", np.float64),
        ("place_price", np.float64),
        # The gain for each place, net of the levy, from one more unit of the total budget, and
        # from the money for one more unit at the dearer price.
        ("shortages", np.float64, 2),
        ("inflows", np.float64, _INFLOW_OPTIONS),
        ("rewards", np.float64, _INFLOW_OPTIONS),
    ]
)


class _Survey(NamedTuple):
    """By [future, period, ...]. `surplus` and `places`, by site, include the closing state."""

    quotes: Records
    surplus: Floats
    places: Floats
    signals: Floats


class _Panel(NamedTuple):
    """The futures that every round surveys, and their weights in each mean by [future, period, ·].

    The `ordinary` ones come first. Under drift *scouts* follow, which begin on the high rungs, so
    that the prices and grids are ready for arrivals that no ordinary future brings.
    """

    journeys: Journeys
    ordinary: int
    by_outcome: Floats
    by_regime: Floats


class _Guess(NamedTuple):
    """All that a set of tables is solved from."""

    market: Market
    # For a place: against the total budget, and at the dearer price against the spending limit.
    levies: Floats
    grids: Records


@inlined
def _quote_supply(menus: Records, capacity: int, steps: Ints, quote: Record) -> None:
    """What the islands would gain by sending nobody, all they wish, and even shares between."""
    wished = 0
    for index in range(len(menus)):
        menu, best = menus[index], 0
        for count in range(menu["most_steps"] + 1):
            if menu["transfer_cost"][count] < menu["transfer_cost"][best]:
                best = count
        wished += menu["load"][best]
        steps[index] = 0
        make_offer(menu, 0, menu["most_steps"])
    for option in range(_INFLOW_OPTIONS):
        quote["inflows"][option] = min(wished, capacity) * option / (_INFLOW_OPTIONS - 1)
    moved = 0
    while moved < min(wished, capacity):
        index, rate = best_offer(menus)
        if rate == 0:
            break
        menu = menus[index]
        load = menu["load"][menu["offer"]] - menu["load"][steps[index]]
        for option in range(_INFLOW_OPTIONS):
            quote["rewards"][option] += rate * min(max(quote["inflows"][option] - moved, 0), load)
        moved, steps[index] = moved + load, menu["offer"]
        make_offer(menu, steps[index], menu["most_steps"])


@inlined
def _dear_unit(rules: Rules) -> float:
    return rules.unit * max(rules.purse.island_price, rules.purse.mainland_price)


@inlined
def _quote_budgets(rules: Rules, funds: Funds, desk: Desk, quote: Record) -> None:
    menus, units, sack = desk.menus, desk.units, desk.sack
    less = share_funds(rules, menus, Funds(max(funds.units - 1, 0), funds.euros), units, sack)
    same = share_funds(rules, menus, funds, units, sack)
    more = share_funds(rules, menus, Funds(funds.units + 1, funds.euros), units, sack)
    if funds.units == rules.budget // rules.unit:
        quote["place_price"] = (less - more) / (2 * rules.unit)
    else:
        quote["shortages"][0] = (same - more) / rules.unit
    dear_unit = _dear_unit(rules)
    if dear_unit > 0:
        richer = share_funds(rules, menus, Funds(funds.units, funds.euros + dear_unit), units, sack)
        quote["shortages"][1] = (same - richer) / rules.unit


@inlined
def _note_state(centres: Records, surplus: Floats, places: Floats) -> None:
    for index in range(len(centres)):
        places[index] = centres[index]["places"] + centres[index]["pending"]
        surplus[index] = centres[index]["residents"] - places[index]


@lean_kernel
def _observe(
    planner: Planner, desk: Desk, journeys: Journeys, futures: Ints, survey: _Survey
) -> None:
    menus = desk.menus
    for future in futures:
        centres, arrivals = journeys.centres[future], journeys.arrivals[future]
        surplus, places = survey.surplus[future], survey.places[future]
        _note_state(centres, surplus[0], places[0])
        for period, regime in enumerate(journeys.regimes[future]):
            rules, quote = rules_of(planner, period), survey.quotes[future, period]
            funds = appraise(planner, period, regime, centres, arrivals[period], menus)
            read_signals(rules, centres, menus)  # Again, as `appraise` standardises them.
            for index in range(len(menus)):
                for signal in range(SIGNALS):
                    survey.signals[future, period, index, signal] = menus[index]["signals"][signal]
            moved, refused_rate = choose(planner, period, regime, funds, desk)
            quote["cost"] = enact(planner, period, centres, arrivals[period], desk)
            _note_state(centres, surplus[period + 1], places[period + 1])

            host = host_of(planner, period, regime, menus)
            hosting = hosting_cost(host, moved + 0.5) - hosting_cost(host, moved - 0.5)
            quote["fare"] = 1 + max(hosting, refused_rate)
            _quote_supply(menus, rules.boat_capacity, desk.steps, quote)
            _quote_budgets(rules, funds, desk, quote)


def _survey(training: Training, planner: Planner, journeys: Journeys) -> _Survey:
    (futures, periods), sites = journeys.regimes.shape, len(training.model.sites)
    surplus, places = np.empty((2, futures, periods + 1, sites))
    signals = np.empty((futures, periods, sites, SIGNALS))
    survey = _Survey(np.zeros((futures, periods), _QUOTE), surplus, places, signals)
    journeys = journeys._replace(centres=journeys.centres.copy())
    training.run(
        lambda some: _observe(planner, new_desk(planner), journeys, some, survey),
        training.split(np.arange(futures), 2 * futures * periods * training.effort.decision_work),
    )
    return survey


def _draw_panel(training: Training) -> _Panel:
    regimes, ordinary = training.regimes, training.effort.survey_futures
    levels, journeys = training.draw(ordinary)
    outcomes, rungs = np.arange(regimes.chances.shape[1]), np.arange(len(regimes.chances))
    if not len(regimes.scales):
        # A group that no future falls in takes the mean of all.
        by_outcome = (levels[..., None] == outcomes) + 1 / ordinary
        by_regime = (journeys.regimes[..., None] == rungs) + 1 / ordinary
    else:
        scales = np.repeat(regimes.scales[regimes.scales > 1], _SCOUTS_A_RUNG)
        scouts = training.draw(len(scales), scales)
        levels = np.vstack([levels, scouts.levels])
        pairs = zip(journeys[1:], scouts.journeys[1:], strict=True)
        journeys = Journeys(0, *(np.concatenate(pair) for pair in pairs))
        trust = np.where(np.arange(len(levels)) < ordinary, 1, _SCOUT_WEIGHT)[:, None, None]
        seen = journeys.regimes[..., None]
        same_level = levels[..., None] == outcomes % len(training.model.forecast.first)
        nearness = np.exp(-abs(seen - regimes.after) / _NEARBY_RUNGS)
        by_outcome = trust * nearness * (same_level + _OTHER_LEVELS)
        by_regime = trust * np.exp(-abs(seen - rungs) / _NEARBY_RUNGS)
    return _Panel(journeys, ordinary, by_outcome / by_outcome.sum(0), by_regime / by_regime.sum(0))


def _market_seen(panel: _Panel, survey: _Survey) -> Market:
    def mean(name: str, weights: Floats) -> Floats:
        return np.asarray(np.einsum("fpg,fp...->pg...", weights, survey.quotes[name]))

    by_outcome = (mean(name, panel.by_outcome) for name in ("fare", "inflows", "rewards"))
    return Market(mean("place_price", panel.by_regime), *by_outcome)


def _levies_seen(rules: Rules, levies: Floats, survey: _Survey) -> Floats:
    """A total, of places or of euros, is worth something only in the futures that use it up."""
    places, purse = survey.places[:, -1], rules.purse
    mainland, network = places[:, rules.mainland], places.sum(axis=1)
    spent = purse.island_price * (network - mainland - purse.island_places)
    spent += purse.mainland_price * (mainland - purse.mainland_places)
    used_up = [
        rules.network_ceiling - network < rules.unit,
        purse.limit - spent < _dear_unit(rules),
    ]
    worth = levies + _SHORTAGE_WEIGHT * survey.quotes["shortages"].max(axis=1)
    return np.asarray(np.mean(np.transpose(used_up) * worth, axis=0))


def _standardised(planner: Planner, signals: Floats) -> Planner:
    variance = signals.var(axis=0)
    # Early on the futures hardly differ, and a small departure from them must not loom large.
    spread = np.sqrt(variance + variance.mean(axis=0) / 10 + 1)
    return planner._replace(usual=signals.mean(axis=0), scales=1 / spread)


def _solve(training: Training, planner: Planner, guess: _Guess) -> Planner:
    """The planner for a guess. It takes over the memory of the old planner's values."""
    tables, (for_places, for_euros) = Tables(planner.tables.values, guess.grids), guess.levies
    shares = np.array([dearness(planner.rules, index) for index in range(len(planner.opening))])
    levies = for_places + for_euros * shares
    induct(training, Market(*map(np.ascontiguousarray, guess.market)), levies, tables)
    return planner._replace(tables=tables, levies=levies)


def _ordinary(panel: _Panel, survey: _Survey) -> _Survey:
    return _Survey(*(part[: panel.ordinary] for part in survey))


def _improved(
    model: Model, tables: Tables, guess: _Guess, panel: _Panel, survey: _Survey, step: float
) -> _Guess:
    pairs = zip(guess.market, _market_seen(panel, survey), strict=True)
    levies = _levies_seen(model.rules, guess.levies, _ordinary(panel, survey))
    return _Guess(
        market=Market(*(old + step * (seen - old) for old, seen in pairs)),
        levies=guess.levies + step * (levies - guess.levies),
        grids=lay_grids(model, tables, survey.surplus, survey.places),
    )


def settle_prices(training: Training) -> Planner:
    """The planner of the round that cost least. Prices circle their balance, and seldom rest."""
    model, effort = training.model, training.effort
    panel = _draw_panel(training)
    planner = new_planner(model, empty_tables(model, effort.layers, effort.nodes))
    survey = _survey(training, planner, panel.journeys)
    grids = lay_grids(model, planner.tables, survey.surplus, survey.places)
    guess, least = _Guess(_market_seen(panel, survey), np.zeros(2), grids), np.inf
    for done in range(effort.rounds):
        part = training.part(done / effort.rounds, 1)
        planner = _solve(part, planner, guess)
        survey = _survey(part, planner, panel.journeys)
        if (cost := survey.quotes["cost"][: panel.ordinary].sum()) < least:
            least, best, signals = cost, guess, survey.signals[: panel.ordinary]
        step = _FIRST_STEP / (1 + done / _HALVING_ROUNDS)
        guess = _improved(model, planner.tables, guess, panel, survey, step)
    if model.forecast.drift:
        met = panel.journeys.regimes[: panel.ordinary]
        planner = planner._replace(familiar=np.quantile(met, _FAMILIAR_SHARE, axis=0))
    return _standardised(_solve(training.part(1, 1), planner, best), signals)
