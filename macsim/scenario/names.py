"""Names as they are shown: a preset's in the user's language, and a user's own as typed."""

from functools import cache

from macsim.language import choice, tr
from macsim.scenario.files import load_preset, preset_names
from macsim.scenario.schema import UNTITLED, Scenario, Site


@cache
def _presets_own() -> frozenset[object]:
    presets = [load_preset(name) for name in preset_names()]
    texts = [text for preset in presets for text in (preset.name, preset.notes)]
    return frozenset([*texts, *(_mark(site) for preset in presets for site in preset.sites)])


def _mark(site: Site) -> object:
    """A site that a user happens to call by a preset's name has no such position."""
    return site.name, site.latitude, site.longitude


def site_name(site: Site) -> str:
    return tr(site.name) if _mark(site) in _presets_own() else site.name


def every_name(site: Site) -> list[str]:
    """What a user's file may call it: its own name, then a preset island's in each language."""
    names = [site.name]
    for code in choice.codes():
        with choice.using(code):
            names.append(site_name(site))
    return list(dict.fromkeys(names))


def site_names(scenario: Scenario) -> dict[str, str]:
    """By the name in the scenario, and in the sites' order."""
    return {site.name: site_name(site) for site in scenario.sites}


def shown_name(scenario: Scenario, name: str) -> str:
    """`site_name`, by the name in the scenario. A name that no site has stays as it is."""
    return next((site_name(site) for site in scenario.sites if site.name == name), name)


def shown_text(text: str) -> str:
    """A preset's name or notes are translated, and any other text stays as it is."""
    return tr(text) if text in _presets_own() else text


def scenario_name(scenario: Scenario) -> str:
    return tr(UNTITLED) if scenario.name == UNTITLED else shown_text(scenario.name)


def scenario_notes(scenario: Scenario) -> str:
    return shown_text(scenario.notes)
