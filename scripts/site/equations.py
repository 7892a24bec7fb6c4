"""A Sphinx extension that sets equations as MathML, which a browser shows with no script."""

import re
import shutil
from importlib.resources import as_file, files
from pathlib import Path

from docutils import nodes
from latex2mathml.converter import convert
from sphinx.application import Sphinx
from sphinx.writers.html5 import HTML5Translator

# What Jupyter knows and the converter does not.
MACROS = r"\newcommand{\arg}{\operatorname{arg}}"
# The converter leaves no space around these, so that "ln var" would read as one word.
FUNCTION = re.compile(r"<mi>(sin|cos|tan|exp|ln|log)</mi>")


def mathml(latex: str, display: str) -> str:
    markup = convert(MACROS + latex, display=display)
    return FUNCTION.sub(r'<mo lspace="0.1em" rspace="0.17em">\1</mo>', markup)


def inline(page: HTML5Translator, node: nodes.math) -> None:
    page.body.append(mathml(node.astext(), "inline"))
    raise nodes.SkipNode


def block(page: HTML5Translator, node: nodes.math_block) -> None:
    page.body.append(mathml(node.astext(), "block"))
    raise nodes.SkipNode


def add_font(app: Sphinx, error: Exception | None) -> None:
    """Without a font made for mathematics, which many systems lack, roots and brackets break."""
    if error is None:
        with as_file(files("ziamath") / "fonts" / "STIXTwoMath-Regular.ttf") as font:
            shutil.copy(font, Path(app.outdir) / "_static")


def setup(app: Sphinx) -> None:
    app.add_html_math_renderer("mathml", (inline, None), (block, None))
    app.connect("build-finished", add_font)
