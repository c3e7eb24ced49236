"""Excel workbooks, turned into the CSV text that the table reader takes."""

from __future__ import annotations

import csv
import datetime
import io
import re
import warnings
from pathlib import Path
from typing import TYPE_CHECKING

from transitnet.errors import InputError

if TYPE_CHECKING:
    from openpyxl.cell import Cell
    from openpyxl.worksheet.worksheet import Worksheet


def sheets_as_csv(path: Path) -> dict[str, bytes]:
    """Each sheet that has values, by title. Rows keep their numbers."""
    import openpyxl

    try:
        with warnings.catch_warnings(action="ignore"), path.open("rb") as stream:
            values = openpyxl.load_workbook(stream, read_only=True, data_only=True)
            formulas = openpyxl.load_workbook(stream, read_only=True)
            sheets = {sheet.title: _csv(sheet, formulas[sheet.title]) for sheet in values}
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        raise InputError(
            f"the workbook cannot be read ({error})",
            file=path,
            fix="Save it again as .xlsx with no password, or as CSV.",
        ) from error
    return {title: content for title, content in sheets.items() if content.strip(b',"\r\n ')}


def _csv(values: Worksheet, formulas: Worksheet) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    values.reset_dimensions()  # some programs record a size that cuts the sheet short
    formulas.reset_dimensions()
    for row, typed in zip(values.iter_rows(), formulas.iter_rows(values_only=True), strict=True):
        writer.writerow(map(_as_shown, row, typed))
    return text.getvalue().encode()


def _as_shown(cell: Cell, typed: object) -> str:
    value = cell.value
    if value is None:
        # A formula that was never calculated must not pass for a blank.
        return str(typed) if typed is not None and cell.data_type == "n" else ""
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02d}:{minutes % 60:02d}:{seconds:02d}"
    if type(value) in (int, float) and float(value).is_integer() and abs(value) < 1e16:
        padded = re.fullmatch("0+", cell.number_format or "")
        return str(int(value)).zfill(len(padded[0]) if padded else 0)
    return str(value)
