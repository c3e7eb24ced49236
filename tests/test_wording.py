import pickle

import pytest

import transitnet
from tests.inputs import CASES
from transitnet.errors import InputError, UsageError
from transitnet.wording import for_page, naming_flags, worded


@pytest.mark.parametrize(
    ("written", "in_python"),
    [
        ("Add --method timetable.", 'Add `method="timetable"`.'),
        ("--save needs --equilibrium", "`save` needs `equilibrium=True`"),
        ("Choose with --date and --period.", "Choose with `date` and `period`."),
        ("Give --to jobs --within 30,45.", 'Give `to="jobs"` `within=[30, 45]`.'),
        ("or add --period 07:00-07:01.", 'or add `period="07:00-07:01"`.'),
        ("Add --set max_time=90.", 'Add `params={"max_time": 90}`.'),
        ("like --field speed=KPH, or", 'like `fields={"speed": "KPH"}`, or'),
        ("Give --zones FILE, or (see --crs)", "Give `zones`, or (see `crs`)"),
        ("Give one, like -o am.omx.", 'Give one, like `path="am.omx"`.'),
        ("Give --unreachable 1e38 or less.", "Give `unreachable=1e38` or less."),
        ("--access-by is for the plan's --by car.", '`access_by` is for the plan\'s `by="car"`.'),
    ],
)
def test_a_flag_is_a_keyword_in_python(written, in_python):
    assert worded(written) == in_python == worded(in_python)
    with naming_flags():
        assert worded(written) == written


@pytest.mark.parametrize(
    "text",
    [
        "there is no stop 'Main --by car'",
        'there is no stop "O\'Hare --crs"',
        "North--east -- Harbour, a--by.csv and --by.csv",
        "Run `transitnet zones PROJECT --grid 500`.",
    ],
)
def test_a_users_own_text_and_whole_commands_are_left_alone(text):
    assert worded(text) == for_page(text) == text


def test_a_files_name_is_left_alone_even_after_pickling():
    error = InputError("no x", file="my --crs zones.csv", row=2, fix="Give --crs.")
    assert str(pickle.loads(pickle.dumps(error))) == "my --crs zones.csv, row 2: no x. Give `crs`."


def test_a_page_names_no_flag():
    said = "--method network has no --access-by. Try --by car. Run `transitnet check`. Or wait."
    assert for_page(said) == "the network method has no “access by”. Or wait."


def test_one_mistake_is_told_to_each_reader_in_their_own_terms(cli):
    source = CASES / "fare_stages"
    with pytest.raises(UsageError, match='Add `method="timetable"`'):
        transitnet.read_network(source).skim(arrive_by=True)
    assert "Add --method timetable." in cli("check", source, "--arrive-by").err
