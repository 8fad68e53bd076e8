"""Sphinx's settings. The source is the whole repository, so that a page can link to any of its files."""

import sys
from pathlib import Path

HERE = Path(__file__).parent
sys.path[:0] = [str(HERE), str(HERE.parent.parent)]

from fem_grid import __version__  # noqa: E402

project = "fem-grid"
release = __version__
root_doc = "docs/index"
include_patterns = ["docs/*.md", "docs/guides/*.md", "validation/README.md"]
exclude_patterns = [".*", "build"]

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx_copybutton", "plain_pages"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 4
smartquotes = False  # 5'-6" is a length

default_role = "literal"
autodoc_typehints = "none"
add_module_names = False  # the submodules are private
napoleon_custom_sections = ["Returns"]  # plain text, in which a colon marks no type
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"fem-grid {release}"
html_math_renderer = "mathml"
html_static_path = ["manual.css"]
html_css_files = ["manual.css"]
html_additional_pages = {"index": "front.html"}
templates_path = ["."]
html_copy_source = False
html_show_copyright = False
html_show_search_summary = False  # a browser will not fetch the excerpts from a folder
html_theme_options = {"top_of_page_buttons": []}
copybutton_exclude = ".gp, .go"
