"""The model in plain words, for the Method page."""

import streamlit as st

from macsim.language import joined, marktr, tr, trc
from macsim.reports.kit import markup
from macsim.reports.plan import sentences
from macsim.ui import widgets

_STEPS = {
    marktr("1. People arrive"): marktr(
        "How many is uncertain, and under drift a surprise tends to last. Each "
        "island gets its usual share."
    ),
    marktr("2. The ministry decides"): marktr(
        "Where to order places, and how many people to move to the "
        "mainland, within the budget and the boats."
    ),
    marktr("3. The period is scored"): marktr(
        "New places, moves and people without a place each count "
        "against the plan, by your weights. A lower score is better."
    ),
    marktr("4. Time moves on"): marktr(
        "Some residents leave. Ordered places open after the building delay."
    ),
}
_SYMBOLS = {
    "i": "$i$",
    "t": "$t$",
    "R": "$R_{it}$",
    "C": "$C_{it}$",
    "A": "$A_{it}$",
    "x": "$x_{it}$",
    "y": "$y_{it}$",
    "c": "$c_i$",
    "d": "$d_i$",
    "L": "$L_i$",
    "V": r"$\bar V$",
    "alpha1": r"$\alpha_1$",
    "all_x": r"$\sum_i x_{it}$",
    "all_y": r"$\sum_i y_{it}$",
}
_SCORE = r"""
\mathbb{E}\sum_{t=1}^{T-1}\sum_i \Big( c_i\,x_{it} + y_{it} + \alpha_2 \max(R_{it}-C_{it},\,0) \Big)
"""
_NEXT_STATE = r"""
R_{i,t+1} = R_{it} - y_{it} - \lfloor d_i (R_{it}-y_{it}) \rfloor + A_{it},
\qquad C_{i,t+1} = C_{it} + x_{i,\,t-L_i}
"""
_DECISION = r"""
(x_t, y_t) = \arg\min \Big( \text{%s}_t + \mathbb{E}\,\bar V_{t+1}(\text{%s}) \Big)
"""


def _displayed(equation: str) -> str:
    return f"\n\n$${equation}$$\n\n"


def _equations() -> str:
    terms = trc("in an equation", "score"), trc("in an equation", "next state")
    return joined(
        tr(
            "Site {i} has {R} residents and {C} places in period {t}, and {A} people land there.",
            **_SYMBOLS,
        ),
        tr(
            "The plan orders {x} places and transfers {y} people, to minimise the score {equation} "
            "where {c} is {alpha1} on an island, and {alpha1} times the cost ratio on the "
            "mainland.",
            equation=_displayed(_SCORE),
            **_SYMBOLS,
        ),
        tr(
            "With a share {d} departing and a delay {L}, {equation} and the mainland's {A} is the "
            "sum of the transfers.",
            equation=_displayed(_NEXT_STATE),
            **_SYMBOLS,
        ),
        tr(
            "Orders are whole units, one at a time for each site, with {all_x} within the budget. "
            "Transfers are whole steps of an island's residents, with {all_y} within the boat "
            "capacity.",
            **_SYMBOLS,
        ),
        tr(
            "Each decision minimises today's score plus an estimate {V} of all later scores: "
            "{equation}",
            equation=_displayed(_DECISION % terms),
            **_SYMBOLS,
        ),
    )


def draw() -> None:
    widgets.lead(tr("The plan weighs what each decision takes now against what it spares later."))
    for column, (title, text) in zip(st.columns(4, border=True), _STEPS.items(), strict=True):
        column.markdown(f"**{tr(title)}**  \n{tr(text)}")
    widgets.heading(tr("How the plan is found"))
    widgets.say(
        tr(
            "There are far too many possible situations to work out each one. So macsim estimates, "
            "site by site, how a shortage of places now will hurt later, and tunes those estimates "
            "on simulated futures. This is approximate dynamic programming (ADP). The figures that "
            "you see come from other futures, which the plan never learnt from."
        )
    )
    widgets.heading(tr("What to keep in mind"))
    st.html(markup.bullets([*map(tr, sentences.CAVEATS)]))
    with st.expander(tr("The equations")):
        st.markdown(_equations())
    widgets.note(
        tr(
            "After Gökalp, Cakir and Kougkoulos (2021), “Capacity management of migrant "
            "accommodation centers using approximate dynamic programming”, Journal of the "
            "Operational Research Society 73(6), doi:10.1080/01605682.2021.1907242."
        )
    )
