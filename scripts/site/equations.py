"""A Sphinx extension that sets equations as MathML, which a browser shows with no script."""

import re
import shutil
import unicodedata
from html import unescape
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
# A browser knows no bold variant, only Unicode's bold letters.
BOLD = re.compile(r'<(m[in]) mathvariant="(bold|bold-italic)">([^<]+)</\1>')
# A browser stretches neither of these, and shrinks them further unless they are accents.
OVERBAR = re.compile(r'<mo (?:stretchy|accent)="true">(?:&#x000AF;|&#x02015;)</mo>')
OVERLINE = '<mo stretchy="true" style="padding-bottom: 0.08em">&#x0203E;</mo>'
# What \quad and \qquad become.
GAPS = ("1em", "2em")


def in_bold(token: re.Match[str]) -> str:
    style = token[2].upper().replace("-", " ")
    # LATIN SMALL LETTER V has the twin MATHEMATICAL BOLD SMALL V.
    names = (re.sub("LATIN |GREEK |LETTER ", "", unicodedata.name(c)) for c in unescape(token[3]))
    letters = "".join(unicodedata.lookup(f"MATHEMATICAL {style} {name}") for name in names)
    return f"<{token[1]}>{letters}</{token[1]}>"


def mathml(latex: str, display: str) -> str:
    markup = convert(MACROS + latex, display=display)
    markup = markup.replace(f">{BAR}</mo>", f' lspace="0" rspace="0">{BAR}</mo>')
    markup = BOLD.sub(in_bold, markup)
    markup = OVERBAR.sub(OVERLINE, markup)
    markup = markup.replace("<mover>", '<mover accent="true">')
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
