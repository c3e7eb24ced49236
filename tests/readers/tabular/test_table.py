import datetime
import random
import subprocess
import sys

import numpy as np
import openpyxl
import pytest

from tests.inputs import CASES
from transitnet.errors import InputError, LimitError
from transitnet.readers import limits
from transitnet.readers.report import Report
from transitnet.readers.tabular import cells, text
from transitnet.readers.tabular.columns import FROM, TIME, TO, Columns
from transitnet.readers.tabular.files import File, table_file
from transitnet.readers.tabular.other_columns import other_numbers
from transitnet.readers.tabular.table import read_table
from transitnet.writers.csv_text import csv_line

COLUMNS = Columns([FROM, TO, TIME], ["name"])
CLEAN = "from,to,time,name\n007,NA,1.5,Café\n1e3,007,1400,b\n"


def table_of(content, columns=COLUMNS):
    content = content if isinstance(content, bytes) else content.encode()
    return read_table(File.holding("t.csv", content), columns, Report())


def rows_of(table):
    columns = [table.texts("from"), table.texts("to"), table.numbers("time"), table.texts("name")]
    table.report.stop_if_problems()
    return list(zip(*columns, strict=True))


SAVED = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 with no mark": CLEAN.encode("utf-16-le"),
    "utf-32": CLEAN.encode("utf-32"),
    "code page": CLEAN.encode("cp1252"),
    "decomposed accents": CLEAN.replace("é", "e\u0301"),
    "windows line ends": CLEAN.replace("\n", "\r\n"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.strip(),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "thousands": CLEAN.replace(",", ";").replace(".", ",").replace("1400", "1.400,0"),
    "thousands that the column settles": CLEAN.replace("1400", '"1,400"'),
    "the same with semicolons": CLEAN.replace(",", ";").replace(".", ",").replace("1400", "1.400"),
    "spaced thousands": CLEAN.replace("1400", "1\u00a0400"),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", " , "),
    "spaces before quotes": CLEAN.replace(",Café", ', "Café"'),
    "synonyms": CLEAN.replace("from,to,time", "From Node, B ,Time (min)"),
    "title": "Links, from the survey\n\n" + CLEAN,
    "separator line": "sep=;\n" + CLEAN.replace(",", ";"),
    "blank rows": CLEAN.replace("Café\n", "Café\n\n  \n,,,\n") + ",,,,,\n",
    "a last empty column": CLEAN.replace("\n", ",\n"),
    "a comma after each row": CLEAN.replace("é\n", "é,\n").replace("b\n", "b,\n"),
    "excel's text trick": CLEAN.replace("007", '"=""007"""'),
    "a code fence": f"```csv\n{CLEAN}```\n",
    "a row of totals": CLEAN + "Total,,1401.5,\n",
    "one stray byte": CLEAN.encode().replace(b"name", b"name,d\xe9tail"),
    "full-width digits": CLEAN.replace("1400", "１４００"),
}


@pytest.mark.parametrize("form", SAVED)
def test_a_file_as_people_save_it_reads_as_the_clean_one(form):
    assert rows_of(table_of(SAVED[form])) == [("007", "NA", 1.5, "Café"), ("1e3", "007", 1400, "b")]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "the file is empty"),
        ("from,to,tiem\na,b,1", "row 1: there is no column 'time' .* Is it 'tiem'"),
        ("from,to,time,Time\na,b,1,2", "two columns are called"),
        ("from,to,time\na,b,1,5", "row 2: the row has 4 values"),
        ('from,to,time\na,b,"1,400"', "row 2: time '1,400' may have a thousands separator"),
        ("from;to;time\na;b;1.400", "row 2: time '1.400' may have a thousands"),
        ("from,to,time\nさくら,b,1".encode("cp932"), "row 2: the text's encoding is not"),
        ("from,to,time\na,b,nan", "row 2: time cannot be 'nan'"),
        ("from,to,time\na,b,1_0", "row 2: time cannot be '1_0'"),
        ("from,to,time\na,b,inf", "row 2: time cannot be 'inf'"),
        ('from,to,time,name\na,b,1,"x\nb,c,2,y\nc,d,3,z', "row 2: a quote opens here"),
        ('from,to,time,name\na,b,1,"x\nb,c,2,"y"\nc,d,3,z', "row 2: a quote opens here"),
        ("from,to,time\nТагил,b,1".encode("cp1251"), "row 2: the text's encoding is not UTF-8"),
        (b"PK\x03\x04rest", "a zip file or a workbook"),
    ],
)
def test_an_unclear_file_is_refused_with_its_cause(content, message):
    with pytest.raises(InputError, match=message):
        rows_of(table_of(content))


@pytest.mark.parametrize(
    ("page", "words"),
    [
        (
            "cp1251",
            "Площадь Вокзал Центральный рынок Больница Школа Проспект Победы Автостанция "
            "Речной порт Университет Завод Парк культуры Стадион",
        ),
        (
            "cp932",
            "東京駅前 新宿三丁目 市役所前 中央病院 さくら通り バスセンター 大学入口 本町 "
            "渋谷 上野公園 空港ターミナル 緑が丘 小学校前",
        ),
        ("cp1252", "Conceição São Ñuñoa Straße Œuvre Århus l’Hôpital à"),
    ],
)
def test_a_code_page_is_told_from_enough_text_and_noted(page, words):
    content = "from,to,time,name\n" + "".join(f"a,b,1,{word}\n" for word in words.split())
    table = table_of(content.encode(page))
    assert table.texts("name").tolist() == words.split()
    assert page in table.report.notes[0].what


def test_the_quick_way_to_times_agrees_with_the_plain_parser():
    chance = random.Random(1)
    marks = [*"0123456789" * 3, *":/; é"]
    typed = ["07:05:09", "7:05:09", "7:05", "7:05 PM", "123:00:00", " 07:05:09", "", "05:09:0"]
    typed += [
        "".join(each if chance.random() < 0.6 else chance.choice(marks) for each in "23:59:59")[
            chance.randrange(4) :
        ]
        for _ in range(2000)
    ]
    expected = []
    for each in typed:
        try:
            expected.append(cells.clock_seconds(each.strip()))
        except ValueError:
            expected.append(-1)
    table = table_of("id,at\n" + "".join(f"x,{each}\n" for each in typed), Columns(["id", "at"]))
    assert expected[:4] == [25509, 25509, 25500, 68700]
    assert table.clocks("at", -1).tolist() == expected


def test_three_decimals_are_decimals_where_nothing_says_otherwise():
    assert table_of("from;to;time\na;b;1,125").numbers("time").tolist() == [1.125]
    assert rows_of(table_of("from\tto\ttime\na\tb\t1.125"))[0][2] == 1.125


def test_all_problems_are_reported_together_at_their_true_rows():
    content = 'A title\n\nfrom,to,time,name\na,b,1,"two\nlines"\n\nb,c,soon\nc,d,-1,x\nd,e,late,\n'
    with pytest.raises(InputError) as raised:
        rows_of(table_of(content))
    assert "row 6: time cannot be 'soon'. Give a number. (2 rows" in str(raised.value)
    assert "row 7: time is negative ('-1')" in str(raised.value)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("size", [97, 128, 1001])
def test_the_size_of_a_block_changes_nothing(monkeypatch, encoding, size):
    lines = [f'é{n},b,{n},"x\r\n{n}"' if n % 7 else "" for n in range(300)]
    content = "\r\n".join(["from,to,time,name", *lines]).encode(encoding)
    whole = table_of(content)
    monkeypatch.setattr(text, "BLOCK_BYTES", size)
    parts = table_of(content)
    assert rows_of(parts) == rows_of(whole)
    assert parts.rows.tolist() == [n + 2 for n in range(300) if n % 7]


def test_an_endless_line_is_refused(monkeypatch):
    monkeypatch.setattr(text, "BLOCK_BYTES", 64)
    monkeypatch.setattr(limits, "MAX_LINE_BYTES", 1000)
    with pytest.raises(LimitError, match="the line is longer"):
        table_of("x" * 2000)


def test_text_that_our_writers_guard_against_formulas_reads_back():
    names = ["=1+1", "'=x", "-a", "@b", "'s-Hertogenbosch", '="x"', 'a "b", c']
    content = "from,to,time,name\n" + "".join(csv_line(["a", "b", "1", each]) for each in names)
    assert table_of(content).texts("name").tolist() == names


def test_other_columns_are_numbers_only_if_all_their_values_are():
    columns = Columns(["id"], others=True)
    table = table_of("id,Jobs 2020,kind,mixed\na,1,x,1\nb,n/a,y,2\nc,,z,many", columns)
    found = other_numbers(table, columns)
    assert list(found) == ["jobs_2020"]
    np.testing.assert_array_equal(found["jobs_2020"], [1, np.nan, np.nan])
    assert [(note.action, note.first_row) for note in table.report.notes] == [("not applied", 4)]


def test_a_sheet_reads_as_it_shows(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Title"], [], ["From", "To", "Time", "Name"], [7, 8.0, 1.5, datetime.time(7)]):
        book.active.append(row)
    book.active["A4"].number_format = "000"
    book.save(tmp_path / "t.xlsx")
    table = read_table(table_file(tmp_path / "t.xlsx", "links"), COLUMNS, Report())
    assert rows_of(table) == [("007", "8", 1.5, "07:00:00")]
    assert table.rows.tolist() == [4]


def test_a_formula_that_was_never_calculated_is_not_a_blank(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["from", "to", "time"])
    book.active.append(["a", "b", "=1+1"])
    book.save(tmp_path / "t.xlsx")
    with pytest.raises(InputError, match=r"row 2: time cannot be '=1\+1'"):
        rows_of(read_table(table_file(tmp_path / "t.xlsx", "links"), COLUMNS, Report()))


def test_reading_tables_and_feeds_does_not_load_pandas():
    code = (
        "import sys; from transitnet.readers.sources import read_network as read;"
        "[read(path) for path in sys.argv[1:]]; print('pandas' in sys.modules)"
    )
    command = [sys.executable, "-c", code, CASES / "night_town", CASES / "fare_stages"]
    assert subprocess.run(command, capture_output=True, text=True).stdout == "False\n"
