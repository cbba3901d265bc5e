"""How do I plan from today, with my own figures?"""

from macsim.paths import ROOT
from macsim.scenario.editing import change
from macsim.ui import state, widgets
from macsim.ui.start import steps

scenario = state.current().scenario
widgets.lead("Start from today. Nothing changes until you make the plan, in step 4.")
start = steps.date(scenario)
with_sites = steps.sites(scenario, start)
# Step 3 can be answered while step 2 has a fault.
fitted = steps.arrivals(with_sites or change(scenario, {"events": None, "notes": ""}), start)
if steps.finish(with_sites and fitted, start):
    state.go_to(ROOT / "pages" / "overview.py")
