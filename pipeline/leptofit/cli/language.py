"""The terminal's language: that of `--language`, of LEPTOFIT_LANGUAGE, or of the workspace."""

import os
import re
from functools import lru_cache

from leptofit.errors import Finding, LeptofitError
from leptofit.messages.catalogue import languages

VARIABLE = "LEPTOFIT_LANGUAGE"

_SETTING = re.compile(
    r"""^report *:(?:[^#\n]|#.*+|\n(?=[\s#]))*?\blanguage\s*:\s*["']?(\w+)""", re.MULTILINE
)
_asked: dict[str, str] = {}


def begin_command() -> None:
    _asked.clear()
    ask_for(os.environ.get(VARIABLE) or None, VARIABLE)


def ask_for(language: str | None, by: str) -> None:
    """Override the workspace's language, and any that was asked for before."""
    if language is None:
        return
    if language not in languages():
        remedy = f"Choose from: {', '.join(languages())}."
        raise LeptofitError(Finding(f"{by} cannot be '{language:.60}'.", remedy))
    _asked["language"] = language


def terminal_language() -> str:
    """It never fails, as errors are shown in it."""
    language = _asked.get("language") or _workspace_language()
    return language if language in languages() else "en"


def _workspace_language() -> object:
    from leptofit.workspace.paths import Workspace

    try:
        return _language_in(Workspace.find().params.read_text("utf-8-sig", "replace"))
    except (LeptofitError, OSError):
        return None


@lru_cache(maxsize=1)
def _language_in(params: str) -> object:
    from leptofit.document import parse_document

    try:
        report = parse_document(params, "params.yaml").data.get("report")
    except LeptofitError:  # The error to be shown may be this very one.
        return (setting := _SETTING.search(params)) and setting[1]
    return report.get("language") if isinstance(report, dict) else None
