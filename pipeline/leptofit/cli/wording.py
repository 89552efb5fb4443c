"""Findings and other texts, in the terminal's language."""

from leptofit.cli.language import terminal_language
from leptofit.errors import MOST_SHOWN, Finding, LeptofitError
from leptofit.messages import translated


def worded(text: str, kind: str = "") -> str:
    """Whole messages; or else a part of one, of a `kind` that the catalogue has."""
    language = terminal_language()
    if not kind or language == "en":
        return translated(text, language)
    from leptofit.messages.matching import rendered

    return rendered(text, kind, language) or text


def finding_text(finding: Finding) -> str:
    """Part by part, so that no heading or excerpt can be taken for a message."""
    file, *within = finding.place_parts
    place = [worded(file, "file"), *(worded(part, "spot") for part in within)]
    excerpt = "\n".join(worded(line, "sample") for line in finding.excerpt.splitlines())
    message, remedy = worded(finding.message), worded(finding.remedy)
    return str(Finding(message, remedy, ", ".join(filter(None, place)), excerpt=excerpt))


def error_text(error: LeptofitError) -> str:
    lines = [finding_text(finding) for finding in error.findings[:MOST_SHOWN]]
    if len(error.findings) > MOST_SHOWN:
        lines.append(worded(f"... and {len(error.findings) - MOST_SHOWN:,} more."))
    return "\n".join(lines)


def labelled(label: str, text: str) -> str:
    """`label` is `error` or `warning`, and the text is translated already."""
    return f"{worded(label, 'label')}: {text}"
