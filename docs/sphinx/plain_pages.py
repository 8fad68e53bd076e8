"""What Sphinx needs and plain Markdown lacks: the navigation, the Python reference and typeset formulas."""

import inspect
import re
from pathlib import Path
from typing import Any

from docutils import nodes
from latex2mathml.converter import convert
from pygments.lexers.special import TextLexer
from sphinx.application import Sphinx

import fem_grid

LINK = re.compile(r"\[([^\]]+)\]\(([^)\s]+)\)")
ENTRY = re.compile(rf"^- {LINK.pattern}", re.MULTILINE)


def navigation(index: str) -> str:
    """The sidebar: each section of the index, with the pages that its list names."""
    trees = []
    for section in index.split("\n## ")[1:]:
        heading = section.partition("\n")[0]
        entries = [f"{title} <{page}>" for title, page in ENTRY.findall(section)]
        if entries:
            trees.append("\n".join(["```{toctree}", ":hidden:", f":caption: {heading}", *entries, "```"]))
    return "\n\n".join(trees)


def _described(heading: str, directives: list[str]) -> str:
    return f"## {heading}\n\n```{{eval-rst}}\n" + "\n\n".join(directives) + "\n```"


def _class(kind: type, members: str = "") -> str:
    directive = f".. autoclass:: {kind.__module__}.{kind.__name__}()"
    return f"{directive}\n   :members: {members}" if members else directive


def python_reference() -> str:
    """Every public function, and the public methods of the engine, a case and the outcomes."""
    from fem_grid.analysis.state import State
    from fem_grid.outcome import Outcome

    functions = [name for name in fem_grid.__all__ if inspect.isfunction(getattr(fem_grid, name))]
    jobs = [f".. autofunction:: fem_grid.{name}" for name in [*functions, "fatigue.rainflow"]]
    engine = [
        ".. autoclass:: fem_grid.Analysis\n   :members: solve, envelope, influence, load_vector",
        _class(State, "at, plot"),
    ]
    outcomes = [_class(Outcome, "conclusions, summary, tables")]
    for name in functions:
        kind = inspect.signature(getattr(fem_grid, name)).return_annotation
        if inspect.isclass(kind) and issubclass(kind, Outcome) and (methods := _with_examples(kind)):
            outcomes.append(_class(kind, ", ".join(methods)))
    sections = {
        "Functions": jobs,
        "The engine": engine,
        "A case": [".. autoclass:: fem_grid.Case()\n   :members: replace"],
        "Outcomes": list(dict.fromkeys(outcomes)),
    }
    return "\n\n".join(_described(heading, directives) for heading, directives in sections.items())


def _with_examples(kind: type) -> list[str]:
    """A method is public if its docstring has an example."""
    return [name for name, member in vars(kind).items() if ">>>" in (getattr(member, "__doc__", "") or "")]


def _without_folder_links(text: str, page: Path) -> str:
    """A site has no listing of a folder, so such a link stays as its words."""

    def kept(link: re.Match[str]) -> str:
        return link[1] if (page.parent / link[2]).is_dir() else link[0]

    return LINK.sub(kept, text)


def complete_page(app: Sphinx, name: str, source: list[str]) -> None:
    source[0] = _without_folder_links(source[0], Path(app.env.doc2path(name)))
    if name == "docs/index":
        source[0] += "\n" + navigation(source[0])
    if name == "docs/python-reference":
        source[0] += "\n" + python_reference()


def inline_formula(writer: Any, node: nodes.math) -> None:
    writer.body.append(convert(node.astext()))
    raise nodes.SkipNode


def displayed_formula(writer: Any, node: nodes.math_block) -> None:
    writer.body.append(f'<div class="math">{convert(node.astext(), display="block")}</div>')
    raise nodes.SkipNode


def setup(app: Sphinx) -> None:
    app.connect("source-read", complete_page)
    app.add_lexer("csv", TextLexer)
    app.add_lexer("output", TextLexer)
    # A browser draws MathML itself, with no script and no network.
    app.add_html_math_renderer("mathml", (inline_formula, None), (displayed_formula, None))
