"""The docs' examples run, their links lead somewhere, and their tables match the code."""

import re
import shlex

import pytest

from docs.reference import GLOSSARY, PAGE, glossary, refreshed_page
from macsim import maxima
from macsim.paths import ROOT
from macsim.scenario.files import open_bytes

PAGES = [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), *ROOT.glob("data/*.md")]


def examples(page, language):
    found = re.findall(f"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"), re.S)
    assert found
    return found


def test_the_table_of_inputs_is_the_schemas():
    assert PAGE.read_text("utf-8") == refreshed_page(), "run: python -m docs.reference"


def test_the_glossary_is_the_dashboards():
    assert GLOSSARY.read_text("utf-8") == glossary(), "run: python -m docs.reference"


def test_the_table_of_limits_has_every_limit():
    page = (ROOT / "docs" / "limits.md").read_text("utf-8")
    scale = {"": 1, " kB": 2**10, " MB": 2**20}
    rows = re.findall(r"\| ([\d,]+)( kB| MB)? \|", page)
    declared = [value for name, value in vars(maxima).items() if name.isupper() and name != "SEED"]
    assert sorted(int(size.replace(",", "")) * scale[unit] for size, unit in rows) == sorted(
        declared
    )


def test_the_example_scenario_loads():
    assert open_bytes(examples("scenario.md", "toml")[0].encode(), "").scenario.name == "One island"


def test_the_python_example_runs():
    names = {}
    exec(examples("python.md", "python")[0], names)
    assert names["table"]["added_capacity_mean"].is_monotonic_increasing


@pytest.mark.parametrize("command", examples("commands.md", "sh"), ids=lambda text: text.split()[1])
def test_the_example_commands_run(macsim, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert macsim(*shlex.split(command)[1:]).status == 0
    assert any(tmp_path.iterdir())


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", t).lower().replace(" ", "-") for t in titles]
