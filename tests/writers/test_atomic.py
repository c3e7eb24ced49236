import errno

import pytest

from transitnet.errors import OutputError
from transitnet.writers.atomic import protecting, remove_stale, replacing


@pytest.fixture
def older(tmp_path):
    (tmp_path / "a.csv").write_text("old")
    return tmp_path / "a.csv"


def test_the_name_changes_hands_only_at_the_end(older):
    older.chmod(0o640)
    with replacing(older) as made:
        made.write_text("new")
        made.with_suffix(".prj").write_text("companion")
        assert older.read_text() == "old"
    assert {each.name: each.read_text() for each in older.parent.iterdir()} == {
        "a.csv": "new",
        "a.prj": "companion",
    }
    assert older.stat().st_mode & 0o777 == 0o640


@pytest.mark.parametrize(
    ("failure", "raised"),
    [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(errno.ENOSPC, ""), OutputError)],
)
def test_a_failure_leaves_the_older_file_and_nothing_else(older, failure, raised):
    with pytest.raises(raised), replacing(older) as made:
        made.write_text("ne")
        raise failure
    assert [each.read_text() for each in older.parent.iterdir()] == ["old"]


def test_a_link_is_written_through(older):
    link = older.with_name("latest.csv")
    link.symlink_to(older)
    with replacing(link) as made:
        made.write_text("new")
    assert link.is_symlink() and older.read_text() == "new"


def test_a_folder_with_files_is_replaced_only_when_asked(older):
    with pytest.raises(OutputError, match="a folder with files"), replacing(older.parent):
        pass
    folder = older.with_name("out")
    for name in ("first", "second"):
        with replacing(folder, over_folder=True) as made:
            made.mkdir()
            (made / name).touch()
    assert [each.name for each in folder.iterdir()] == ["second"]


def write(path, companion=None):
    with replacing(path, over_folder=True) as made:
        made.write_text("new")
        if companion:
            made.with_name(companion).write_text("new")


@pytest.mark.parametrize(
    ("source", "output", "companion"),
    [
        ("a.csv", "a.csv", None),
        ("a.csv", "net/../a.csv", None),
        ("a.csv", "link.csv", None),
        ("link.csv", "a.csv", None),
        ("a.csv", "b.csv", "a.csv"),
        ("net", "net/links.csv", None),
        ("net", "fares_kept_outside.csv", None),
        ("net/links.csv", "net", None),
        ("z.shp", "other.shp", "z.dbf"),
        ("r.geojson", "r.nodes.geojson", None),
        ("t.omx", "t.zones.csv", None),
    ],
)
def test_no_part_of_an_input_is_replaced(tmp_path, monkeypatch, source, output, companion):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "net").mkdir()
    names = "a.csv net/links.csv fares_kept_outside.csv z.shp z.dbf r.geojson r.nodes.geojson"
    for name in [*names.split(), "t.omx", "t.zones.csv"]:
        (tmp_path / name).write_text("old")
    (tmp_path / "link.csv").symlink_to("a.csv")
    (tmp_path / "net/fares.csv").symlink_to("../fares_kept_outside.csv")
    with (
        protecting([source, None, "x" * 999]),
        protecting([]),
        pytest.raises(OutputError, match="would replace an input"),
    ):
        write(output, companion)
    assert {each.read_text() for each in tmp_path.rglob("*") if each.is_file()} == {"old"}
    write(output, companion)
    assert (tmp_path / output).read_text() == "new"


def test_results_saved_in_a_folder_of_inputs_can_be_replaced(older):
    with protecting([older.parent]):
        for _ in range(2):
            write(older.with_name("am.omx"), "am.zones.csv")
            write(older.with_name("loads.csv"), "loads.csv.json")
            write(older.with_name("loads.stops.csv"))
        remove_stale(older)
    assert older.read_text() == "old"
