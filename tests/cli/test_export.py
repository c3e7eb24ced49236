from pathlib import Path

from tests.inputs import CASES


def test_an_export_names_its_files_its_period_and_what_it_leaves_behind(cli, tmp_path):
    project = tmp_path / "p.gpkg"
    cli("import", project, CASES / "night_town")
    cli("params", project, "transfer_penalty=9")
    when = ["--date", "2026-03-07", "--period", "00:00-01:00"]
    result = cli("export", project, tmp_path / "out", *when, "--json").json
    assert (result["format"], result["period"]) == ("tables", "00:00-01:00")
    assert set(map(Path, result["files"])) == set((tmp_path / "out").iterdir())
    assert "transfer_penalty=9" in result["notes"][0]
    assert "would replace an input" in cli("export", project, project, *when).err
