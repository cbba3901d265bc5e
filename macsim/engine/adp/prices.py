"""Prices and tables in turn: simulate the joint policy, see what was scarce, and solve again."""

from typing import NamedTuple

import numpy as np

from macsim.engine.adp.decision import (
    Desk,
    Planner,
    appraise,
    choose,
    enact,
    host_of,
    new_desk,
    new_planner,
    read_signals,
)
from macsim.engine.adp.effort import Training
from macsim.engine.adp.induction import Market, induct
from macsim.engine.adp.sharing import SIGNALS, best_offer, hosting_cost, make_offer, share_budget
from macsim.engine.adp.values import Tables, empty_tables, lay_grids, regime_count
from macsim.engine.jit import inlined, lean_kernel
from macsim.engine.model import Floats, Ints, Model, Record, Records, Rules

# The share of the way that prices first move towards those seen. It halves in so many rounds.
_FIRST_STEP = 0.6
_HALVING_ROUNDS = 10
_INFLOW_OPTIONS = 6
# A shortage shows only the cost of waiting for a unit, as the tables expect to buy it later.
_SHORTAGE_WEIGHT = 2.0

# What one period of one future shows of the prices.
_QUOTE = np.dtype(
    [
        ("cost", np.float64),
        ("fare", np.float64),
        ("place_price", np.float64),
        # The gain for each place from one more unit of the total budget, net of the levy.
        ("shortage", np.float64),
        ("inflows", np.float64, _INFLOW_OPTIONS),
        ("rewards", np.float64, _INFLOW_OPTIONS),
    ]
)


class _Survey(NamedTuple):
    """By [future, period, ...]. `surplus` and `places`, by site, include the closing state."""

    levels: Ints
    quotes: Records
    surplus: Floats
    places: Floats
    signals: Floats


class _Guess(NamedTuple):
    """All that a set of tables is solved from."""

    market: Market
    levy: float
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
def _quote_budgets(rules: Rules, affordable: int, desk: Desk, quote: Record) -> None:
    menus, units, sack = desk.menus, desk.units, desk.sack
    less = share_budget(menus, max(affordable - 1, 0), units, sack)
    same = share_budget(menus, affordable, units, sack)
    more = share_budget(menus, affordable + 1, units, sack)
    if affordable == rules.budget // rules.unit:
        quote["place_price"] = (less - more) / (2 * rules.unit)
    else:
        quote["shortage"] = (same - more) / rules.unit


@inlined
def _note_state(centres: Records, surplus: Floats, places: Floats) -> None:
    for index in range(len(centres)):
        places[index] = centres[index]["places"] + centres[index]["pending"]
        surplus[index] = centres[index]["residents"] - places[index]


@lean_kernel
def _observe(
    planner: Planner, desk: Desk, arrivals: Ints, states: Records, futures: Ints, survey: _Survey
) -> None:
    rules, menus = planner.rules, desk.menus
    for future in futures:
        centres, surplus, places = states[future], survey.surplus[future], survey.places[future]
        _note_state(centres, surplus[0], places[0])
        for period in range(survey.levels.shape[1]):
            level, quote = survey.levels[future, period], survey.quotes[future, period]
            affordable = appraise(planner, period, level, centres, arrivals[period, level], menus)
            read_signals(rules, centres, menus)  # Again, as `appraise` standardises them.
            for index in range(len(menus)):
                for signal in range(SIGNALS):
                    survey.signals[future, period, index, signal] = menus[index]["signals"][signal]
            moved, refused_rate = choose(planner, period, level, affordable, desk)
            quote["cost"] = enact(planner, period, centres, arrivals[period, level], desk)
            _note_state(centres, surplus[period + 1], places[period + 1])

            host = host_of(planner, period, level, menus)
            hosting = hosting_cost(host, moved + 0.5) - hosting_cost(host, moved - 0.5)
            quote["fare"] = 1 + max(hosting, refused_rate)
            _quote_supply(menus, rules.boat_capacity, desk.steps, quote)
            _quote_budgets(rules, affordable, desk, quote)


def _survey(training: Training, planner: Planner, levels: Ints) -> _Survey:
    model, (futures, periods) = training.model, levels.shape
    surplus, places = np.empty((2, futures, periods + 1, len(model.sites)))
    signals = np.empty((futures, periods, len(model.sites), SIGNALS))
    survey = _Survey(levels, np.zeros(levels.shape, _QUOTE), surplus, places, signals)
    states, arrivals = np.tile(model.opening, (futures, 1)), model.forecast.arrivals
    training.run(
        lambda some: _observe(planner, new_desk(planner), arrivals, states, some, survey),
        training.split(np.arange(futures), 2 * levels.size * training.effort.decision_work),
    )
    return survey


def _mean_by_group(values: Floats, groups: Ints, count: int) -> Floats:
    """From [future, period, ...] to [period, group, ...]. An empty group takes the mean of all."""
    weights = (groups[..., None] == np.arange(count)) + 1 / len(groups)
    return np.asarray(np.einsum("fpg,fp...->pg...", weights / weights.sum(axis=0), values))


def _market_seen(model: Model, survey: _Survey) -> Market:
    quotes, levels, regimes = survey.quotes, len(model.forecast.first), regime_count(model)
    return Market(
        place_price=_mean_by_group(quotes["place_price"], survey.levels % regimes, regimes),
        fare=_mean_by_group(quotes["fare"], survey.levels, levels),
        inflows=_mean_by_group(quotes["inflows"], survey.levels, levels),
        rewards=_mean_by_group(quotes["rewards"], survey.levels, levels),
    )


def _levy_seen(model: Model, levy: float, survey: _Survey) -> float:
    """A place of the total budget is worth something only in the futures that use it all up."""
    used_up = model.rules.network_ceiling - survey.places[:, -1].sum(axis=1) < model.rules.unit
    shortage = survey.quotes["shortage"].max(axis=1)
    return float(np.mean(used_up * (levy + _SHORTAGE_WEIGHT * shortage)))


def _standardised(planner: Planner, signals: Floats) -> Planner:
    variance = signals.var(axis=0)
    # Early on the futures hardly differ, and a small departure from them must not loom large.
    spread = np.sqrt(variance + variance.mean(axis=0) / 10 + 1)
    return planner._replace(usual=signals.mean(axis=0), scales=1 / spread)


def _solve(training: Training, planner: Planner, guess: _Guess) -> Planner:
    """The planner for a guess. It takes over the memory of the old planner's values."""
    market, tables = guess.market, Tables(planner.tables.values, guess.grids)
    levied = market._replace(place_price=market.place_price + guess.levy)
    induct(training, Market(*map(np.ascontiguousarray, levied)), tables)
    return planner._replace(tables=tables, levy=guess.levy)


def _improved(model: Model, tables: Tables, guess: _Guess, survey: _Survey, step: float) -> _Guess:
    pairs = zip(guess.market, _market_seen(model, survey), strict=True)
    return _Guess(
        market=Market(*(old + step * (seen - old) for old, seen in pairs)),
        levy=guess.levy + step * (_levy_seen(model, guess.levy, survey) - guess.levy),
        grids=lay_grids(model, tables, survey.surplus, survey.places),
    )


def settle_prices(training: Training) -> Planner:
    """The planner of the round that cost least. Prices circle their balance, and seldom rest."""
    model, effort = training.model, training.effort
    levels = training.draw_levels(effort.survey_futures)
    planner = new_planner(model, empty_tables(model, effort.layers, effort.nodes))
    survey = _survey(training, planner, levels)
    grids = lay_grids(model, planner.tables, survey.surplus, survey.places)
    guess, least = _Guess(_market_seen(model, survey), 0.0, grids), np.inf
    for done in range(effort.rounds):
        part = training.part(done / effort.rounds, 1)
        planner = _solve(part, planner, guess)
        survey = _survey(part, planner, levels)
        if (cost := survey.quotes["cost"].sum()) < least:
            least, best, signals = cost, guess, survey.signals
        step = _FIRST_STEP / (1 + done / _HALVING_ROUNDS)
        guess = _improved(model, planner.tables, guess, survey, step)
    return _standardised(_solve(training.part(1, 1), planner, best), signals)
