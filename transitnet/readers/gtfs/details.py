"""The cells of a feed that only an export needs, and the names of what nothing keeps."""

from __future__ import annotations

import functools
import re
from collections.abc import Iterable, Mapping

import numpy as np

from transitnet.model.arrays import Texts, texts
from transitnet.model.published import Details
from transitnet.readers.tabular.cells import plain_id
from transitnet.readers.tabular.table import Table

_ANY, _WHOLE, _URL = ".+", r"\d{1,9}", r"https?://\S+"
_DATE, _LANGUAGE, _EMAIL = r"\d{8}", r"[A-Za-z]{2,3}(-\w+)*", r"\S+@\S+\.\S+"
KEPT = {
    "agency": {
        "agency_name": _ANY,
        "agency_url": _URL,
        "agency_lang": _LANGUAGE,
        "agency_phone": _ANY,
        "agency_fare_url": _URL,
        "agency_email": _EMAIL,
    },
    "stops": {
        "stop_code": _ANY,
        "stop_desc": _ANY,
        "stop_url": _URL,
        "wheelchair_boarding": "[12]",
        "platform_code": _ANY,
    },
    "routes": {
        "route_type": _WHOLE,
        "route_desc": _ANY,
        "route_url": _URL,
        "route_text_color": "[0-9A-Fa-f]{6}",
        "route_sort_order": _WHOLE,
    },
    "fare_attributes": {"payment_method": "[01]"},
    "feed_info": {
        "feed_publisher_name": _ANY,
        "feed_publisher_url": _URL,
        "feed_lang": _LANGUAGE,
        "feed_start_date": _DATE,
        "feed_end_date": _DATE,
        "feed_version": _ANY,
        "feed_contact_email": _EMAIL,
        "feed_contact_url": _URL,
    },
}
"""By file and field, the values that are valid. Others are not kept, so no export repeats them."""
_KEYS = {
    "agency": "agency_id",
    "stops": "stop_id",
    "routes": "route_id",
    "fare_attributes": "fare_id",
}


def read_details(tables: Mapping[str, Table], left_out: Iterable[tuple[str, str]]) -> Details:
    """``left_out`` has files, each with a field or a blank."""
    blank = texts([""])
    parts = [_cells(file, blank, field, blank) for file, field in left_out]
    for file, fields in KEPT.items():
        table, key = tables[file], _KEYS.get(file, "")
        first = table.first_alike(key) == np.arange(len(table))
        for field in filter(table.__contains__, fields):
            kept = table.where(first & table.filled(field))
            values = kept.texts(field)
            if fields[field] != _ANY:  # a spreadsheet writes 3.0
                values = texts(map(plain_id, values))
            valid = np.fromiter(map(re.compile(fields[field], re.S).fullmatch, values), bool)
            parts.append(_cells(file, kept.texts(key)[valid], field, values[valid]))
    return functools.reduce(Details.extended, parts, Details())


def _cells(file: str, subjects: Texts, field: str, values: Texts) -> Details:
    files, feeds, fields = (np.full(len(values), each, object) for each in (file, "", field))
    return Details(files, feeds, subjects, fields, values)


def unread(table: Table) -> list[str]:
    """The headings of the columns that were not read."""
    return [each for each in table.header.headings if each and each not in table.labels.values()]
