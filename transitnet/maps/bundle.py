"""One HTML file from a template, its styles and its JavaScript modules, with no build step."""

from __future__ import annotations

import base64
import hashlib
import html
import json
import posixpath
import re
from importlib import resources

from transitnet.model.version import __version__

_LEAFLET = "maps/assets/leaflet"
_IMPORT = re.compile(r'^import (\{[\w\s,]*\}) from "(\.[^"]+)";$', re.MULTILINE)
_EXPORT = re.compile(r"^export ((?:async function|function|class|const) (\w+))", re.MULTILINE)


def assemble_page(folder: str, title: str, data: object, **markup: str) -> str:
    """Fill the ``{{fields}}`` of a folder's ``page.html``. It is named from the top of the package.

    Its ``page.css`` and ``main.js`` go in, with the modules that those import. Users' text travels
    in ``data``, as JSON, and the scripts only ever show it as text. ``markup`` goes in as it is.
    """
    leaflet = re.sub(r"//# sourceMappingURL=.*", "", _read(f"{_LEAFLET}/leaflet.js"))
    modules = "\n".join(_modules(f"{folder}/main.js", {}).values())
    code = f"/*\n{_read(f'{_LEAFLET}/LICENSE')}*/\n{leaflet}\n;const modules = {{}};\n{modules}"
    sheets = (f"{_LEAFLET}/leaflet.css", "maps/assets/map.css", f"{folder}/page.css")
    text = json.dumps(data, separators=(",", ":"), allow_nan=False, default=str)
    fields = {
        "title": html.escape(title),
        "version": __version__,
        "digest": base64.b64encode(hashlib.sha256(code.encode()).digest()).decode(),
        "style": "\n".join(map(_read, sheets)),
        "data": text.replace("<", "\\u003c"),
        "script": code,
        **markup,
    }
    return re.sub(r"\{\{(\w+)\}\}", lambda field: fields[field[1]], _read(f"{folder}/page.html"))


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
