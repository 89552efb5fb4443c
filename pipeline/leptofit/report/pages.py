"""HTML from the files under `templates/`. A page carries its own style, script and figures."""

from base64 import b64encode
from collections.abc import Mapping
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import jinja2
from latex2mathml.converter import convert
from markupsafe import Markup, escape

from leptofit.report.figures.drawing.svg import style_sheet
from leptofit.report.settings import ReportSettings
from leptofit.report.soundness import sound_models
from leptofit.report.text import answer, brief, count_tables, counts, meaning, model_tables, tables
from leptofit.report.text.cells import Cell, PageTable, is_filled
from leptofit.report.text.language import language_of
from leptofit.report.text.phrases import some_of
from leptofit.results.description import Formula
from leptofit.version import __version__

NAMES_FILE = "regions.js"
"""The name and page of every region, for a search on a page that does not list them all."""


def single_file_name(dataset: str) -> str:
    return f"leptofit-{dataset}.html"


class Pages:
    def __init__(self, settings: ReportSettings) -> None:
        self._jinja = jinja2.Environment(
            loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
            autoescape=True,
            undefined=jinja2.StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
            auto_reload=False,
        )
        self._jinja.filters |= {"mathml": _mathml, "embedded": _embedded, "content": _content}
        self.language = language_of(settings.language)
        self._jinja.globals |= {
            "t": self.language,
            "tables": tables,
            "count_tables": count_tables,
            "model_tables": model_tables,
            "some_of": some_of,
            "is_filled": is_filled,
            "answers": answer,
            "briefs": brief,
            "counts": counts,
            "meaning": meaning,
            "sound_models": sound_models,
            "formats": [*dict.fromkeys(["png", *settings.formats])],
            "single_file_name": single_file_name,
            "names_file": NAMES_FILE,
            "table_body": _table_body,
            "looks": style_sheet(),
            "version": __version__,
            "standalone": False,
        }

    def __call__(self, template: str, /, **context: Any) -> str:
        """With `standalone`, the page leads to no other file."""
        return self._jinja.get_template(f"{template}.html").render(context)


def pages_in(settings: ReportSettings) -> Pages:
    """A process compiles the templates once."""
    return _pages(settings.model_dump_json())


@cache
def _pages(settings: str) -> Pages:
    return Pages(ReportSettings.model_validate_json(settings))


def _table_body(rows: PageTable, headings: Mapping[str, str]) -> Markup:
    """A template would take several times as long over the cells."""
    starts, lines = {key: f'<td data-label="{escape(x)}"' for key, x in headings.items()}, []
    for row in rows:
        cells = (f"{start}{_order(row[x])}>{_content(row[x])}</td>" for x, start in starts.items())
        lines.append(f"<tr>{''.join(cells)}</tr>\n")
    return Markup("".join(lines))


def _order(cell: Cell | str) -> str:
    return "" if isinstance(cell, str) or cell.order is None else f' data-order="{cell.order:.9g}"'


@lru_cache(5_000)
def _content(cell: Cell | str) -> Markup:
    if isinstance(cell, str):
        return escape(cell)
    text = (
        f'<a href="{escape(cell.link)}">{escape(cell.text)}</a>' if cell.link else escape(cell.text)
    )
    mark = f"<mark>{escape(cell.mark)}</mark>" if cell.mark else ""
    aside = f"<small>{escape(cell.aside)}</small>" if cell.aside else ""
    return Markup(f"{text}{mark}{aside}")


def _mathml(formula: Formula) -> Markup:
    return _converted(formula["latex"])


@lru_cache(1_000)
def _converted(latex: str) -> Markup:
    """A product of whole words needs its dots, where one of letters does not."""
    return Markup(convert(latex.replace(r"\,", r"\cdot ") if r"\mathrm" in latex else latex))


def _embedded(png: bytes) -> str:
    return f"data:image/png;base64,{b64encode(png).decode()}"
