"""One HTML file from a template, its styles and its JavaScript modules, with no build step."""

from __future__ import annotations

import base64
import hashlib
import html
import json
import posixpath
import re
from collections.abc import Mapping, Sequence
from importlib import resources
from typing import Any

from transitnet.model.version import __version__

_LEAFLET = "maps/assets/leaflet"
_IMPORT = re.compile(r'^import (\{[\w\s,]*\}) from "(\.[^"]+)";$', re.MULTILINE)
_EXPORT = re.compile(r"^export ((?:async function|function|class|const) (\w+))", re.MULTILINE)


def assemble_page(
    template: str,
    script: str,
    styles: Sequence[str] = (),
    *,
    title: str,
    data: Any,
    markup: Mapping[str, str] | None = None,
) -> str:
    """Fill a template's ``{{fields}}``. Files are named from the top of the package.

    ``script`` is a module, and those that it imports come with it. Users' text travels in
    ``data``, as JSON, and the scripts only ever show it as text. ``markup`` goes in as it is.
    """
    leaflet = re.sub(r"//# sourceMappingURL=.*", "", _read(f"{_LEAFLET}/leaflet.js"))
    modules = "\n".join(_modules(script, {}).values())
    code = f"/*\n{_read(f'{_LEAFLET}/LICENSE')}*/\n{leaflet}\n;const modules = {{}};\n{modules}"
    sheets = (f"{_LEAFLET}/leaflet.css", "maps/assets/map.css", *styles)
    text = json.dumps(data, separators=(",", ":"), allow_nan=False, default=str)
    fields = {
        "title": html.escape(title),
        "version": __version__,
        "digest": base64.b64encode(hashlib.sha256(code.encode()).digest()).decode(),
        "style": "\n".join(map(_read, sheets)),
        "data": text.replace("<", "\\u003c"),
        "script": code,
        **(markup or {}),
    }
    return re.sub(r"\{\{(\w+)\}\}", lambda field: fields[field[1]], _read(template))


def _modules(name: str, done: dict[str, str]) -> dict[str, str]:
    """Add a module after all that it imports, as a function that returns its exports.

    A browser does not let a page that was opened from a file import other files.
    """
    if name not in done:

        def imported(statement: re.Match[str]) -> str:
            other = posixpath.normpath(posixpath.join(posixpath.dirname(name), statement[2]))
            _modules(other, done)
            return f'const {statement[1]} = modules["{other}"];'

        source = _IMPORT.sub(imported, _read(name))
        exports = ", ".join(found[2] for found in _EXPORT.finditer(source))
        body = _EXPORT.sub(r"\1", source)
        done[name] = (
            f'modules["{name}"] = (() => {{\n"use strict";\n{body}return {{ {exports} }};\n}})();'
        )
    return done


def _read(name: str) -> str:
    return resources.files("transitnet").joinpath(*name.split("/")).read_text("utf-8")
