"""Builds the manual, with no network: ``sphinx-build -W --keep-going -b html docs OUT``."""

from importlib.metadata import version as installed

from pygments.lexers.special import TextLexer
from sphinx.highlighting import lexers

project = "stabrad"
release = installed(project)
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]

html_theme = "furo"
html_title = f"{project} {release}"
html_show_copyright = False
html_static_path = ["_static"]
html_css_files = ["manual.css"]

myst_heading_anchors = 4
# It would turn the two hyphens of a flag into a dash.
smartquotes = False
# The pages name the format of each sample file, so that the tests can read it.
lexers.update({name: TextLexer() for name in ("alb", "csv", "in2", "machines", "tsv")})

default_role = "py:obj"
autodoc_default_options = {"members": True, "undoc-members": True, "member-order": "bysource"}
autodoc_typehints = "description"
autodoc_typehints_description_target = "documented_params"
napoleon_google_docstring = False
napoleon_use_ivar = True
python_use_unqualified_type_names = True
toc_object_entries_show_parents = "hide"
