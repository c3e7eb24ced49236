import ast
import subprocess
import sys

import networkx as nx
import pytest

from tests.inputs import CASES, ROOT

STAGES = [
    "keywords", "wording",
    "errors", "model", "readers", "store", "prepare", "engine", "algorithms", "routers",
    "assignment", "demand", "analyses", "optimise", "writers", "maps", "results", "api",
    "__init__", "web", "cli", "__main__",
]  # fmt: skip
MODULES = sorted((ROOT / "transitnet").rglob("*.py"))


def stage_of(path):
    return path.relative_to(ROOT / "transitnet").parts[0].removesuffix(".py")


def imports_of(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def stages_imported_by(path):
    names = [name.split(".") for name in imports_of(path)]
    own = [parts[1] if parts[1:] else "__init__" for parts in names if parts[0] == "transitnet"]
    return {name if name in STAGES else "__init__" for name in own}


def test_no_stage_imports_a_later_one():
    backwards = {
        (str(path.relative_to(ROOT)), stage)
        for path in MODULES
        for stage in stages_imported_by(path)
        if STAGES.index(stage) > STAGES.index(stage_of(path))
    }
    assert len(MODULES) > 100
    assert not backwards


def test_no_module_imports_itself_by_way_of_others_even_for_types():
    paths = {
        ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
        for path in MODULES
    }
    graph = nx.DiGraph(
        (module, name if name in paths else name.rpartition(".")[0])
        for module, path in paths.items()
        for name in imports_of(path)
        if name.startswith("transitnet")
    )
    assert len(graph) > 100 and set(graph) <= set(paths)
    assert [sorted(it) for it in nx.strongly_connected_components(graph) if len(it) > 1] == []


@pytest.mark.parametrize("stage", ["engine", "algorithms"])
def test_engines_and_algorithms_know_no_file_or_database(stage):
    used = set().union(*(stages_imported_by(path) for path in MODULES if stage_of(path) == stage))
    assert stage in used
    assert not used & {"readers", "store", "prepare"}


def test_the_fronts_import_only_the_api_and_the_errors():
    for front, others in (("cli", {"web"}), ("web", set())):
        used = set().union(*(stages_imported_by(it) for it in MODULES if stage_of(it) == front))
        assert used <= {"api", "keywords", "wording", "errors", "__init__", front, *others}


def test_only_the_command_line_prints():
    printing = {
        stage_of(path)
        for path in MODULES
        if {name.split(".")[0] for name in imports_of(path)} & {"rich", "typer"}
        or "sys.stdout" in (text := path.read_text(encoding="utf-8"))
        or "sys.stderr" in text
    }
    assert printing == {"cli"}


def modules_loaded_by(*arguments):
    program = (
        "import atexit, sys; atexit.register(lambda: print(*sys.modules));"
        "from transitnet.cli.main import main; main()"
    )
    run = [sys.executable, "-c", program, *map(str, arguments)]
    return set(subprocess.run(run, capture_output=True, text=True, check=True).stdout.split())


def test_help_loads_no_numerical_library():
    loaded = modules_loaded_by("--help")
    assert "typer" in loaded
    assert not loaded & {"numpy", "numba", "sqlalchemy"}


def test_skimming_a_project_loads_no_library_that_only_importing_needs(cli, tmp_path):
    assert cli("import", tmp_path / "p.gpkg", CASES / "fare_stages").status == 0
    loaded = modules_loaded_by(
        "skim", tmp_path / "p.gpkg", "--matrices=cost", "-o", tmp_path / "a.omx"
    )
    assert "h5py" in loaded
    assert not loaded & {"pandas", "geopandas", "alembic", "matplotlib", "pyogrio"}
