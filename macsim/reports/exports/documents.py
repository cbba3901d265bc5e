"""What the self-contained HTML documents share: the frame, charts, caveats and inputs."""

import datetime as dt
import html
from collections.abc import Sequence
from itertools import zip_longest

import plotly.graph_objects as go
import plotly.io
from plotly.offline import get_plotlyjs

from macsim.language import choice, tr
from macsim.reports.kit import input_words, markup, style
from macsim.reports.kit.style import Chart
from macsim.reports.plan import sentences
from macsim.scenario.inputs import INPUTS, flatten
from macsim.scenario.names import scenario_name, scenario_notes, site_name
from macsim.scenario.schema import Scenario
from macsim.scenario.setup import Setup
from macsim.version import __version__

# The width of A4 between the margins. A fixed size prints just as it looks.
_CHART_PIXELS = 690


def chart(drawn: Chart, height: int | None = None, *, titled: bool = True) -> str:
    """`height` is in pixels below the top margin, which grows with the events' titles."""
    figure = go.Figure(drawn.figure)
    figure.update_layout(width=_CHART_PIXELS, font_size=11, legend_font_size=11)
    if height:
        figure.layout.height = figure.layout.margin.t + height
    # The standoff keeps the first date clear of the other axis's zero.
    figure.update_xaxes(tickfont_size=10, ticklabelstandoff=6).update_yaxes(tickfont_size=10)
    drawing: str = plotly.io.to_html(
        figure,
        style.config(),
        include_plotlyjs=False,
        full_html=False,
        div_id=drawn.name,
    )
    return (markup.heading(drawn.title, drawn.note) if titled else "") + drawing


def header(kind: str, name: str, notes: str) -> str:
    title = f"<h1>{html.escape(name)}</h1>"
    parts = markup.paragraph(kind, "note"), title, markup.paragraph(notes)
    return f'<header class="macsim">{"".join(parts)}</header>'


def paragraph_if_any(text: str | None, kind: str = "") -> str:
    return markup.paragraph(text, kind) if text else ""


def caveats(*own: str) -> str:
    return markup.heading(tr("Caveats")) + markup.bullets([*own, *map(tr, sentences.CAVEATS)])


def inputs(scenario: Scenario) -> list[str]:
    unsaid = ("name", "notes", "sites.", "lookup.", "basis.")
    values = [
        [input_words.input_label(scenario, key), input_words.setting(scenario, key, value)]
        for key, value in flatten(scenario).items()
        if value is not None and not key.startswith(unsaid)
    ]
    columns = [
        key
        for key, declared in INPUTS.items()
        if key.startswith("sites.")
        and key not in ("sites.name", "sites.mainland", "sites.latitude", "sites.longitude")
        and any(getattr(site, key[6:]) != declared.default for site in scenario.sites)
    ]
    sites = [
        [
            site_name(site),
            *(input_words.setting(scenario, key, getattr(site, key[6:])) for key in columns),
        ]
        for site in scenario.sites
    ]
    half = -(-len(values) // 2)
    abreast = [a + b for a, b in zip_longest(values[:half], values[half:], fillvalue=["", ""])]
    return [
        markup.heading(tr("Inputs"))
        + markup.table([tr("Input"), tr("Value")] * 2, abreast, "words abreast"),
        markup.table([tr("Site"), *(tr(INPUTS[key].label) for key in columns)], sites, "numbers"),
    ]


def document(kind: str, setup: Setup, sections: Sequence[str], first_page: str = "") -> bytes:
    """All is HTML. A section is kept on one page where it fits, and is annexed to a first page."""
    page = markup.templates().get_template("document.html")
    name, language = scenario_name(setup.scenario), choice.current().code
    return page.render(
        language=language.replace("_", "-"),
        is_translated=language != choice.ENGLISH,
        name=name,
        kind=kind,
        setup=setup,
        first_page=first_page,
        header=header(kind, name, scenario_notes(setup.scenario)),
        sections=[*filter(None, sections)],
        plotly=get_plotlyjs(),
        version=__version__,
        today=dt.date.today(),
    ).encode()
