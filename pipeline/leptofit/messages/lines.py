"""A text, line by line. Each is translated whole or not at all, and keeps its indentation."""

from leptofit.messages.matching import rendered

MOST_JOINED = 6
"""A quoted cell may hold line breaks, and so spread one message over this many lines."""


def translated_lines(text: str, language: str) -> str:
    lines, done, at = text.split("\n"), [], 0
    while at < len(lines):
        translation, count = _first_message(lines[at : at + MOST_JOINED], language)
        done.append(translation)
        at += count
    return "\n".join(done)


def _first_message(lines: list[str], language: str) -> tuple[str, int]:
    """Its translation, and the number of lines that it takes."""
    first = lines[0].lstrip(" ")
    is_excerpt = first.startswith("| ")
    most = 0 if is_excerpt or not first else len(lines) if first.count("'") % 2 else 1
    for count in range(1, most + 1):
        if translation := rendered("\n".join([first, *lines[1:count]]), "line", language):
            return lines[0].removesuffix(first) + translation, count
    return lines[0], 1
