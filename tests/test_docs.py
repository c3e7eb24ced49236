"""The shell and Python blocks of a page run in order, in a folder that holds the samples."""

import json
import re
import shlex
import shutil
import subprocess

import pytest

from docs import commands
from tests.inputs import ROOT, real

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", ROOT / "sample_networks" / "README.md"]
MANUAL = sorted([*(ROOT / "docs").glob("*.md"), *(ROOT / "docs").glob("*.ipynb")])
PAGES += MANUAL
REAL_DATA = {
    "accessibility.md": (
        "gtfs/porto_alegre_bus.zip",
        "gtfs/porto_alegre_rail.zip",
        "osm/porto_alegre.osm.pbf",
        "zones/porto_alegre.csv",
        "zones/porto_alegre_places.csv",
    )
}


def markdown(page):
    text = page.read_text(encoding="utf-8")
    if page.suffix == ".md":
        return text
    forms = {"markdown": "{}\n", "code": "```python\n{}\n```\n"}
    cells = json.loads(text)["cells"]
    return "".join(forms[cell["cell_type"]].format("".join(cell["source"])) for cell in cells)


def examples(page):
    return re.findall(r"^```(sh|python)\n(.*?)^```", markdown(page), re.M | re.S)


def shell_commands(block):
    """A line with its continuations, or a here-document."""
    joined = block.replace("\\\n", " ")
    found = re.finditer(r"^[^\n]*<<'?(\w+)'?\n.*?^\1$|^[^#\s][^\n]*", joined, re.M | re.S)
    return [match.group() for match in found]


@pytest.mark.filterwarnings("ignore::transitnet.TransitnetWarning")
@pytest.mark.parametrize(
    "page", list(filter(examples, PAGES)), ids=lambda page: str(page.relative_to(ROOT))
)
def test_the_examples_run(page, cli, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "sample_networks", tmp_path / "sample_networks")
    for name in REAL_DATA.get(page.name, ()):
        shutil.copy(real(name), tmp_path)
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, block in examples(page):
        if language == "python":
            exec(compile(block, page.name, "exec"), names)
            continue
        for command in shell_commands(block):
            if command.startswith("transitnet "):
                outcome = cli(*shlex.split(command, comments=True)[1:])
                assert outcome.status == 0, f"{command}\n{outcome.err}"
            else:
                subprocess.run(["bash", "-e", "-c", command], check=True, capture_output=True)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    text = re.sub(r"^```.*?^```", "", markdown(page), flags=re.M | re.S)
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.M)
            assert anchor in {
                re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings
            }


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    unlisted = {page.name for page in MANUAL if f"docs/{page.name}" not in readme}
    assert unlisted == {"index.md", "reference.md"}  # which only the site fills in


def test_the_command_reference_is_up_to_date():
    assert commands.PAGE.read_text(encoding="utf-8") == commands.page(), "run `make docs`"


def test_every_command_has_an_example_and_takes_json():
    for name, command in commands.commands():
        assert f"transitnet {name}" in command.help, name
        assert any("--json" in each.opts for each in command.params), name
