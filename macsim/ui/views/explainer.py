"""The model in plain words, for the Method page."""

import streamlit as st

from macsim.reports.kit import markup
from macsim.reports.plan import sentences
from macsim.ui import widgets

_STEPS = {
    "1. People arrive": "How many is uncertain, and under drift a surprise tends to last. Each "
    "island gets its usual share.",
    "2. The ministry decides": "Where to order places, and how many people to move to the "
    "mainland, within the budget and the boats.",
    "3. The period is scored": "New places, moves and people without a place each count "
    "against the plan, by your weights. A lower score is better.",
    "4. Time moves on": "Some residents leave. Ordered places open after the building delay.",
}
_EQUATIONS = r"""
Site $i$ has $R_{it}$ residents and $C_{it}$ places in period $t$, and $A_{it}$ people land there.
The plan orders $x_{it}$ places and transfers $y_{it}$ people, to minimise the score

$$
\mathbb{E}\sum_{t=1}^{T-1}\sum_i \Big( c_i\,x_{it} + y_{it} + \alpha_2 \max(R_{it}-C_{it},\,0) \Big)
$$

where $c_i$ is $\alpha_1$ on an island, and $\alpha_1$ times the cost ratio on the mainland. With a
share $d_i$ departing and a delay $L_i$,

$$
R_{i,t+1} = R_{it} - y_{it} - \lfloor d_i (R_{it}-y_{it}) \rfloor + A_{it},
\qquad C_{i,t+1} = C_{it} + x_{i,\,t-L_i}
$$

and the mainland's $A_{it}$ is the sum of the transfers. Orders are whole units, one at a time for
each site, with $\sum_i x_{it}$ within the budget. Transfers are whole steps of an island's
residents, with $\sum_i y_{it}$ within the boat capacity. Each decision minimises today's score plus
an estimate $\bar V$ of all later scores:

$$
(x_t, y_t) = \arg\min \Big( \text{score}_t + \mathbb{E}\,\bar V_{t+1}(\text{next state}) \Big)
$$
"""


def draw() -> None:
    widgets.lead("The plan weighs what each decision takes now against what it spares later.")
    for column, (title, text) in zip(st.columns(4, border=True), _STEPS.items(), strict=True):
        column.markdown(f"**{title}**  \n{text}")
    widgets.heading("How the plan is found")
    widgets.say(
        "There are far too many possible situations to work out each one. So macsim estimates, "
        "site by site, how a shortage of places now will hurt later, and tunes those estimates "
        "on simulated futures. This is approximate dynamic programming (ADP). The figures that you "
        "see come from other futures, which the plan never learnt from."
    )
    widgets.heading("What to keep in mind")
    st.html(markup.bullets(sentences.CAVEATS))
    with st.expander("The equations"):
        st.markdown(_EQUATIONS)
    widgets.note(
        "After Gökalp, Cakir and Kougkoulos (2021), “Capacity management of migrant accommodation "
        "centers using approximate dynamic programming”, Journal of the Operational Research "
        "Society 73(6), doi:10.1080/01605682.2021.1907242."
    )
