"""What a user's type checker makes of the API."""

import re
import subprocess
import sys
from dataclasses import fields

import pytest

import transitnet
from tests.inputs import ROOT
from transitnet.keywords import STUDY_OPTIONS, ImportOptions, declared
from transitnet.model.setup import Setup
from transitnet.readers.formats import FORMATS
from transitnet.readers.options import Options

RIGHT = """\
import datetime
import transitnet
project = transitnet.import_network("city.gpkg", "feed.zip", crs="EPSG:4326", replace=True)
study = project.study(date=datetime.date(2019, 5, 7), method="path", params={"wait_weight": 2})
skim: transitnet.Skim = study.skim(["cost"], scenario="brt", threads=2)
loads = study.assign("trips.csv", scenario={"edit": []}, by="car")
change: transitnet.Change = study.compare(loads.study(), to="jobs", within=[30, 45])
options: transitnet.StudyOptions = {"period": "07:00-09:00", "modes": ["bus"]}
print(project.skim(**options)["cost"], project.list("stops", "main"), change.summary)
"""
MISTAKES = [
    'project.study(peroid="07:00-09:00")',
    "project.study(period=7)",
    'project.study(method="fastest")',
    'study.assign("trips.csv", senario="brt")',
    'study.skim(quickest="yes")',
    'project.skim(threads="2")',
    'study.access("jobs", 30).sumary',
    'study.assign("trips.csv").study().skims()',
    'transitnet.open_projet("city.gpkg")',
    'transitnet.read_network("roads.shp", lenght_unit="m")',
    'project.list("lines")',
]


def test_mypy_catches_each_ordinary_mistake_and_nothing_else(tmp_path):
    pytest.importorskip("mypy")
    (tmp_path / "script.py").write_text(RIGHT + "\n".join(MISTAKES) + "\n")
    quickly = ["--no-site-packages", "--follow-imports=silent", f"--cache-dir={tmp_path}"]
    run = [sys.executable, "-m", "mypy", *quickly, str(tmp_path / "script.py")]
    said = subprocess.run(run, cwd=ROOT, capture_output=True, text=True).stdout
    wrong = {int(line) for line in re.findall(r"script\.py:(\d+): error", said)}
    first = RIGHT.count("\n") + 1
    assert wrong == set(range(first, first + len(MISTAKES))), said


def test_every_exported_name_is_there():
    assert all(getattr(transitnet, name) for name in transitnet.__all__)


def test_a_declared_default_is_the_one_that_is_used():
    used = {each.name: each.default for each in fields(Setup) if each.name in STUDY_OPTIONS}
    assert used == {name: STUDY_OPTIONS[name].default for name in used}
    assert STUDY_OPTIONS.keys() - used.keys() == {"params", "set"}


def test_the_import_options_are_those_that_the_readers_take():
    options = declared(ImportOptions)
    assert options.pop("format").choices == FORMATS
    assert options.keys() == {each.name for each in fields(Options)}
