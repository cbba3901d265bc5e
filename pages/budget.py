"""What will each year cost, how many emergency places should we hold, and what does money buy?"""

from macsim.language import marktr
from macsim.ui import changes, state, widgets
from macsim.ui.views import budget_views, money_views, price_form

VIEWS = {
    marktr("By calendar year"): budget_views.each_year,
    marktr("How many emergency places?"): budget_views.emergency_places,
    marktr("What money buys"): money_views.money_buys,
}

setup = state.current()
view = VIEWS[widgets.views(list(VIEWS), "budget-view")]
changes.show_outcome(price_form.PLACE)
view(setup)
