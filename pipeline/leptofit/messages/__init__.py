"""Messages are written and stored in English, and translated where they are shown."""

__all__ = ["translated"]


def translated(text: str, language: str) -> str:
    """`text` in that language. For `en`, or if the catalogue lacks it, it is returned unchanged."""
    if language == "en" or not text:
        return text
    from leptofit.messages.lines import translated_lines

    return translated_lines(text, language)
