"""Which settings differ from the baseline's, in one line."""

from macsim.language import tr, trn
from macsim.reports.kit import event_words, input_words
from macsim.reports.kit.words import in_series
from macsim.scenario.editing import input_for
from macsim.scenario.emergency_places import total_held
from macsim.scenario.inputs import flatten
from macsim.scenario.names import site_names
from macsim.scenario.schema import Scenario
from macsim.scenario.setup import Setup

_NAMED = 2


def _from_to(label: str, was: object, now: object) -> str:
    return tr("{label} {was} → {now}", label=label, was=was, now=now)


def _inputs(before: Setup, after: Setup) -> list[str]:
    old, new = flatten(before.scenario), flatten(after.scenario)
    keys = [
        key
        for key in new
        if key in old
        and old[key] != new[key]
        and key.rpartition(".")[2] not in ("name", "notes", "latitude", "longitude")
    ]
    said, at_sites = [], [key for key in keys if key.startswith("sites.")]
    held = total_held(before.scenario), total_held(after.scenario)
    for key in keys:
        kind = key.rpartition(".")[2]
        was = input_words.setting(before.scenario, key, old[key])
        now = input_words.setting(after.scenario, key, new[key])
        if isinstance(old[key], tuple) or isinstance(new[key], tuple):
            said.append(tr("Other arrivals"))
        elif kind == "emergency_places" and held[0] != held[1]:
            said.append(_from_to(tr("Emergency places"), *held))
        elif key in at_sites and sum(each.endswith(f".{kind}") for each in at_sites) > 1:
            label = tr(input_for(key).label)
            alike = {(old[x], new[x]) for x in at_sites if x.endswith(f".{kind}")}
            said.append(
                _from_to(label, was, now)
                if len(alike) == 1
                else tr("{label} at several sites", label=label)
            )
        else:
            if new[key] is not None:
                was = input_words.without_unit(before.scenario, key, old[key])
            said.append(_from_to(input_words.input_label(after.scenario, key), was, now))
    return list(dict.fromkeys(said))


def _sites(before: Scenario, after: Scenario) -> list[str]:
    old, new = site_names(before), site_names(after)
    return [
        *(tr("Site added: {name}", name=new[site]) for site in new if site not in old),
        *(tr("Site removed: {name}", name=old[site]) for site in old if site not in new),
    ]


def _events(before: Scenario, after: Scenario) -> list[str]:
    if before.events == after.events:
        return []
    old, new = event_words.titles(before), event_words.titles(after)
    return [
        *(tr("Event added: {name}", name=name) for name in new if name not in old),
        *(tr("Event removed: {name}", name=name) for name in old if name not in new),
    ] or [tr("Events edited")]


def differences(before: Setup, after: Setup) -> list[str]:
    old, new = before.scenario, after.scenario
    found = [*_inputs(before, after), *_sites(old, new), *_events(old, new)]
    if before.futures != after.futures:
        found.append(_from_to(tr("Futures"), before.futures, after.futures))
    if before.seed != after.seed:
        found.append(_from_to(tr("Seed"), str(before.seed), str(after.seed)))
    return found


def settings_changed(before: Setup, after: Setup) -> str:
    if len(found := differences(before, after)) > _NAMED:
        found[_NAMED:] = [trn("and {count} more", "and {count} more", len(found) - _NAMED)]
    return in_series(found) or tr("Nothing that affects the plan")
