"""Sphinx's settings for `fircourse site`."""

from typing import Any

from lessonlib.course.publishing import COURSE_TITLE, MATHJAX_TEX, mathjax_script

project = html_title = COURSE_TITLE
author = ""
language = "en"
extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.napoleon",
    "lessonlib.course.site_reference",
]

nb_execution_mode = "off"
nb_merge_streams = True
myst_enable_extensions = ["dollarmath", "strikethrough"]
myst_dmath_double_inline = True
myst_heading_anchors = 4

default_role = "literal"
add_module_names = False
autodoc_member_order = "bysource"
autodoc_preserve_defaults = True
autodoc_typehints = "none"  # ArrayLike alone expands to five lines
autosummary_generate = False
napoleon_use_ivar = True
python_maximum_signature_line_length = 90
toc_object_entries_show_parents = "hide"

mathjax_path = mathjax_script().name
mathjax3_config = {"tex": MATHJAX_TEX, "options": {"enableMenu": False}}

html_theme = "sphinx_book_theme"
html_theme_options = {"use_download_button": False, "footer_content_items": []}
html_static_path = ["static", str(mathjax_script())]
html_css_files = ["site.css"]
html_js_files = ["site.js"]
html_copy_source = False
html_scaled_image_link = False
html_show_copyright = False


def setup(app: Any) -> None:
    # A formula in a folded answer's label is raw HTML, which Sphinx does not count as maths.
    app.set_html_assets_policy("always")
