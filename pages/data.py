"""How do I put in my own sites and arrivals, and would the plan have worked in the past?"""

from macsim.language import marktr
from macsim.ui import state, widgets
from macsim.ui.data import backtest, forecast, patterns, sites

VIEWS = {
    marktr("Sites"): sites.draw,
    marktr("Arrival history and forecast"): forecast.draw,
    marktr("Persistence and seasons"): patterns.draw,
    marktr("Backtest"): backtest.draw,
}

setup = state.current()
VIEWS[widgets.views(list(VIEWS), "data-view")](setup)
