"""How do I put in my own sites and arrivals, and would the plan have worked in the past?"""

from macsim.ui import state, widgets
from macsim.ui.data import backtest, forecast, patterns, sites

VIEWS = {
    "Sites": sites.draw,
    "Arrival history and forecast": forecast.draw,
    "Persistence and seasons": patterns.draw,
    "Backtest": backtest.draw,
}

setup = state.current()
VIEWS[widgets.views(list(VIEWS), "data-view")](setup)
