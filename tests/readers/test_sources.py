import pytest

from tests.inputs import CASES
from tests.readers.saved import refusal
from transitnet.errors import InputError
from transitnet.readers.inputs.toml import read_parameters


@pytest.mark.parametrize(
    ("names", "options", "message"),
    [
        (["mandll"], {}, "there is no such file or folder. Did you mean 'mandl'?"),
        (["mandl", "ring"], {}, "these are separate networks"),
        (["night_town/stops.txt"], {}, "Give the whole feed"),
        (["."], {}, "there is no network here"),
        (["four_lines/params.toml"], {}, "Name it with `format`"),
        (["mandl"], {"format": "gfts"}, "Did you mean 'gtfs'?"),
        (["mandl"], {"profile": "walk"}, "`profile` does not apply to tables input"),
        (["mandl"], {"length_unit": "furlong"}, "Choose from km, m, mile, foot"),
        (["mandl"], {"profil": "walk"}, "there is no import option 'profil'"),
        ([], {}, "there is nothing to import"),
    ],
)
def test_a_wrong_choice_of_files_or_options_is_refused(names, options, message):
    assert message in refusal(*(CASES / name for name in names), **options)


def test_an_address_is_refused_without_showing_its_password():
    message = refusal("postgresql://me:secret@localhost/city")
    assert "not a postgresql:// address" in message and "secret" not in message


def test_parameters_are_read_as_notepad_saves_them(tmp_path):
    text = "transfer_penalty = 10\r\n[modes.rail]\r\nin_vehicle_weight = 0.8\r\n"
    (tmp_path / "p.toml").write_bytes(text.encode("utf-16"))
    expected = {"transfer_penalty": 10, "modes.rail.in_vehicle_weight": 0.8}
    assert read_parameters(tmp_path / "p.toml") == expected


def test_bad_toml_is_refused_with_its_row(tmp_path):
    (tmp_path / "p.toml").write_text("walk_speed = 4\nwalk_weight = 1,5\n")
    with pytest.raises(InputError, match="p.toml, row 2: this is not valid TOML"):
        read_parameters(tmp_path / "p.toml")
