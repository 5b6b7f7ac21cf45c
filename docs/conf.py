"""Settings of the documentation site, which `make docs` builds with Sphinx.

The source folder is the repository itself, so the pages' links work both here and on GitHub.
"""

import re
import shutil
from pathlib import Path

from docutils import nodes

import symred

project = "symred"
release = symred.__version__

extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx.ext.mathjax"]
root_doc = "README"
include_patterns = ["README.md", "*/README.md", "docs/*.md", "docs/*.rst", "notebooks/*.ipynb"]
exclude_patterns = [".*", "build"]

myst_enable_extensions = ["amsmath", "dollarmath", "html_image"]
# GitHub removes escapes such as `\,` from `$$` blocks, so displays are written as `math` fences.
myst_fence_as_directive = ["math"]
myst_heading_anchors = 4
# The notebooks are stored with their output, and the tests run them.
nb_execution_mode = "off"

autodoc_member_order = "bysource"
autodoc_typehints = "none"  # the docstrings give each type in words
default_role = "code"
napoleon_google_docstring = False
napoleon_use_ivar = True
napoleon_use_rtype = False

html_theme = "furo"
html_title = f"symred {release}"
html_show_copyright = False
html_copy_source = False

#: The sidebar. It is kept out of the README, where GitHub would show it as code.
SECTIONS = {
    "Getting started": "docs/tutorial docs/glossary",
    "Describe a network": "docs/networks docs/graphs docs/oscillators docs/xppaut",
    "Derive and analyse": "docs/normal-form docs/states docs/sweeps docs/formula "
    "docs/coupling-functions",
    "Check by simulation": "docs/simulation docs/validation",
    "Use the results": "docs/output docs/latex docs/modules docs/data docs/api",
    "Examples": "docs/studies notebooks/README notebooks/[0-9]* examples/README generated/README",
    "Reference": "docs/commands docs/network-files docs/reference docs/method "
    "docs/oscillators-method docs/limits docs/performance docs/compatibility docs/contributing",
}


def add_sidebar(app, page, source):
    """Append the hidden tables of contents to the front page."""
    if page == root_doc:
        for caption, pages in SECTIONS.items():
            options = ["```{toctree}", ":hidden:", ":glob:", f":caption: {caption}", ""]
            source[0] += "\n".join(["", *options, *pages.split(), "```", ""])


#: In running text: a subscript of one letter, as in A_k and c_jk, or a superscript, as in e^{iβ}.
SCRIPT = re.compile(r"(?<![A-Za-z_]{2})(?<=[^\W\d_]|∂)_(\w\w?)(?![\w.]\w)|\^\{([^{}]*)\}")


def set_scripts(app, tree):
    """Typeset the subscripts and superscripts that the pages write as plain text."""
    for text in list(tree.findall(nodes.Text)):
        if not isinstance(text.parent, nodes.paragraph | nodes.emphasis | nodes.strong):
            continue
        parts, start = [], 0
        for match in SCRIPT.finditer(text):
            kind = nodes.subscript if match[1] else nodes.superscript
            parts += nodes.Text(text[start : match.start()]), kind(text=match[1] or match[2])
            start = match.end()
        if parts:
            text.parent.replace(text, [*parts, nodes.Text(text[start:])])


def add_index(app, error):
    """Copy the front page to the name that web servers look for."""
    if error is None:
        shutil.copy(Path(app.outdir, f"{root_doc}.html"), Path(app.outdir, "index.html"))


def setup(app):
    """Register the steps above with Sphinx."""
    app.connect("source-read", add_sidebar)
    app.connect("doctree-read", set_scripts)
    app.connect("build-finished", add_index)
