"""HTML from the files under `templates/`. A page carries its own style, script and figures."""

from base64 import b64encode
from pathlib import Path
from typing import Any

import jinja2
from latex2mathml.converter import convert
from markupsafe import Markup

from leptofit.report.figures.drawing.svg import style_sheet
from leptofit.report.settings import ReportSettings
from leptofit.report.soundness import sound_models
from leptofit.report.text import answer, brief, count_tables, counts, meaning, model_tables, tables
from leptofit.report.text.cells import is_filled
from leptofit.report.text.language import Language
from leptofit.report.text.phrases import some_of
from leptofit.results.description import Formula
from leptofit.version import __version__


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
        self._jinja.filters |= {"mathml": _mathml, "embedded": _embedded}
        self.language = Language(settings.language)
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
            "looks": style_sheet(),
            "version": __version__,
            "standalone": False,
        }

    def __call__(self, template: str, /, **context: Any) -> str:
        """With `standalone`, the page leads to no other file."""
        return self._jinja.get_template(f"{template}.html").render(context)


def _mathml(formula: Formula) -> Markup:
    """A product of whole words needs its dots, where one of letters does not."""
    latex = formula["latex"]
    return Markup(convert(latex.replace(r"\,", r"\cdot ") if r"\mathrm" in latex else latex))


def _embedded(png: bytes) -> str:
    return f"data:image/png;base64,{b64encode(png).decode()}"
