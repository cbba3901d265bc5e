"""How do I plan from today, with my own figures?"""

from macsim.language import tr
from macsim.paths import ROOT
from macsim.scenario.editing import change
from macsim.ui import state, widgets
from macsim.ui.start import steps, system

scenario = state.current().scenario
widgets.lead(tr("Start from today. Nothing changes until you make the plan, in step 5."))
start = steps.date(scenario)
with_sites = steps.sites(scenario, start)
# Each step can be answered while an earlier one has a fault.
so_far = with_sites or change(scenario, {"events": None, "notes": ""})
fitted = steps.arrivals(so_far, start)
answered = system.draw(fitted or so_far, start, has_sites=with_sites is not None)
if steps.finish({2: with_sites, 3: fitted, 4: answered}, start):
    system.forget()
    state.go_to(ROOT / "pages" / "overview.py")
