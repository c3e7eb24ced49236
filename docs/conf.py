"""The manual as a site, by Sphinx: ``make site``. A broken link or anchor fails the build."""

from transitnet import __version__

project, release, copyright = "transitnet", __version__, "the transitnet authors, MIT licence"
extensions = ["myst_parser", "sphinx.ext.autodoc"]
html_theme, html_title = "furo", "transitnet"
myst_heading_anchors = 4
autodoc_default_options = {"members": True}
autodoc_member_order = "bysource"
autodoc_typehints = "none"
add_module_names = False
python_maximum_signature_line_length = 90


def _without_private_arguments(app, what, name, thing, options, signature, returns):
    """Users are given projects, studies and results, and never construct one."""
    return ("", None) if what == "class" and str(signature).startswith("(_") else None


def _without_module_docstrings(app, what, name, thing, options, lines):
    if what == "module":
        lines.clear()


def setup(app):
    app.connect("autodoc-process-docstring", _without_module_docstrings)
    app.connect("autodoc-process-signature", _without_private_arguments)
