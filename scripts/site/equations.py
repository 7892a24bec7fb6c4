"""A Sphinx extension that sets equations as MathML, which a browser shows with no script."""

import re
import shutil
from importlib.resources import as_file, files
from pathlib import Path

from bs4 import BeautifulSoup
from docutils import nodes
from latex2mathml.converter import convert
from sphinx.application import Sphinx
from sphinx.writers.html5 import HTML5Translator

# What Jupyter knows and the converter does not.
MACROS = r"\newcommand{\arg}{\operatorname{arg}}"
# The converter leaves no space around these, so that "ln var" would read as one word.
FUNCTION = re.compile(r"<mi>(sin|cos|tan|exp|ln|log)</mi>")
# A browser spaces this as a relation, which pulls |x| apart.
BAR = "&#x0007C;"
# What \quad and \qquad become.
GAPS = ("1em", "2em")


def mathml(latex: str, display: str) -> str:
    markup = convert(MACROS + latex, display=display)
    markup = markup.replace(f">{BAR}</mo>", f' lspace="0" rspace="0">{BAR}</mo>')
    return FUNCTION.sub(r'<mo lspace="0.1em" rspace="0.17em">\1</mo>', markup)


def parts(latex: str) -> list[str]:
    """A displayed line, cut at each gap outside brackets: a browser breaks no MathML itself."""
    cut = [""]
    for term in BeautifulSoup(mathml(latex, "block"), "html.parser").select("math > mrow > *"):
        if term.name == "mspace" and term.get("width") in GAPS:
            cut.append("")
        else:
            cut[-1] += str(term)
    return [f'<math display="block"><mrow>{part}</mrow></math>' for part in cut if part]


def inline(page: HTML5Translator, node: nodes.math) -> None:
    page.body.append(mathml(node.astext(), "inline"))
    raise nodes.SkipNode


def block(page: HTML5Translator, node: nodes.math_block) -> None:
    page.body.append(f'<div class="equation">{"".join(parts(node.astext()))}</div>')
    raise nodes.SkipNode


def add_font(app: Sphinx, error: Exception | None) -> None:
    """Without a font made for mathematics, which many systems lack, roots and brackets break."""
    if error is None:
        with as_file(files("ziamath") / "fonts" / "STIXTwoMath-Regular.ttf") as font:
            shutil.copy(font, Path(app.outdir) / "_static")


def setup(app: Sphinx) -> None:
    app.add_html_math_renderer("mathml", (inline, None), (block, None))
    app.connect("build-finished", add_font)
